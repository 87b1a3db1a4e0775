import type { Command } from 'commander';
import { folder } from '../../server/options';
import { type ConnectionFlags, withConnectionFlags } from '../connection';

export function register(program: Command): void {
  withConnectionFlags(program.command('dev'))
    .description('build a bundle and update it in a runtime on each save, and show its log')
    .argument('[folder]', 'the bundle', folder, '.')
    .action(async (path: string, flags: ConnectionFlags) => (await import('../developing')).develop(path, flags));
}
