import type { Command } from 'commander';
import { forkAhead } from '../../runtime/supervisor/fork';
import { wholeNumber, withRuntimeFlags, type RuntimeFlags } from '../../server/options';

export function register(program: Command): void {
  withRuntimeFlags(program.command('serve'))
    .description("run a runtime without a window, and print its console's URL")
    .option('--port <n>', 'the port on 127.0.0.1; 0 picks a free one', wholeNumber(0, 65_535), 0)
    .action(async (flags: RuntimeFlags & { port: number }) => {
      const fork = forkAhead(flags.memory);
      await (await import('../serving')).serveUntilStopped(flags, flags.port, fork);
    });
}
