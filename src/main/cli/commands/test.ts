import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Command } from 'commander';
import { callError } from '../../../contract/transport/failures';
import { findHome } from '../../runtime/supervisor/home';
import { folder } from '../../server/options';
import { onStopSignal } from '../stop-signals';

async function test(cwd: string): Promise<void> {
  const [{ syncTypes }, { findTests, requireBundleFolder }] = await Promise.all([
    import('../../authoring/api-types'),
    import('../../authoring/project'),
  ]);
  requireBundleFolder(cwd);
  const files = findTests(cwd);
  if (files.length === 0)
    throw callError('NOT_FOUND', `There are no tests in ${cwd}.`, 'Name them like test/bundle.test.ts.');
  syncTypes(cwd);
  const hooks = pathToFileURL(join(findHome(), 'out', 'node', 'test-hooks.js')).href;
  const runner = spawn(process.execPath, ['--import', hooks, '--enable-source-maps', '--test', ...files], {
    cwd,
    stdio: 'inherit',
  });
  onStopSignal(() => runner.kill());
  const [code] = await once(runner, 'exit');
  process.exitCode = code === 0 ? 0 : 1;
}

export function register(program: Command): void {
  program
    .command('test')
    .description("run a bundle project's tests with Node's test runner")
    .argument('[folder]', 'the project', folder, '.')
    .action(test);
}
