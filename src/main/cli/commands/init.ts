import type { Command } from 'commander';
import { folder } from '../../server/options';

async function init(path: string): Promise<void> {
  const name = (await import('../../authoring/init')).initProject(path);
  const steps = [
    `cd ${/^[\w@./-]+$/.test(path) ? path : JSON.stringify(path)}`,
    'mortise dev    # runs it, and updates it on each save',
    'mortise test   # runs its tests',
    'mortise pack   # builds its JAR',
  ];
  console.log([`Made the bundle ${name}. Its code starts in src/activator.ts. Next:`, ...steps].join('\n  '));
}

export function register(program: Command): void {
  program
    .command('init')
    .description("make a TypeScript bundle project, with the API's types and a test")
    .argument('<name>', 'its folder, whose last part names the bundle', folder)
    .action(init);
}
