import type { Command } from 'commander';
import { folder } from '../../server/options';

export function register(program: Command): void {
  program
    .command('pack')
    .description("build a bundle's folder into a .jar, or a deployment package's into a .dp, inside that folder")
    .argument('[folder]', 'the bundle or the deployment package', folder, '.')
    .option('--fix-from <old.dp>', 'make a fix package, without what that older package holds too')
    .action(async (path: string, flags: { fixFrom?: string }) =>
      (await import('../packing')).pack(path, flags.fixFrom),
    );
}
