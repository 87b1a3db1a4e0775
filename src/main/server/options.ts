// The flags that the CLI and the desktop's own executable share.
import { homedir } from 'node:os';
import { join } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { type Address, parseConsoleUrl } from '../../contract/transport/websocket';
import { DEFAULT_MEMORY_MB, DEFAULT_WATCHDOG_MS } from '../runtime/supervisor/defaults';
import type { SupervisorOptions } from '../runtime/supervisor/supervisor';

export interface RuntimeFlags {
  readonly storage: string;
  readonly demo?: boolean;
  readonly watchdog: number;
  readonly memory?: number;
  readonly safe?: boolean;
}

export interface DesktopFlags extends RuntimeFlags {
  readonly connect?: Address;
}

export const SAFE_IGNORED =
  'mortise: the runtime is running already, so --safe is ignored. Use "runtime restart --safe".';

export function defaultStorage(platform = process.platform, env = process.env, home = homedir()): string {
  const folders: Partial<Record<NodeJS.Platform, string>> = {
    darwin: join(home, 'Library', 'Application Support', 'Mortise'),
    win32: join(env.LOCALAPPDATA || join(home, 'AppData', 'Local'), 'Mortise'),
  };
  return join(
    folders[platform] ?? join(env.XDG_DATA_HOME || join(home, '.local', 'share'), 'mortise'),
    'runtimes',
    'default',
  );
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

/** An unset shell variable must not make the current folder the storage. */
export function folder(text: string): string {
  if (text === '') throw new InvalidArgumentError('Name a folder.');
  return text;
}

function address(text: string): Address {
  const parsed = parseConsoleUrl(text);
  if (parsed) return parsed;
  throw new InvalidArgumentError('Give the whole URL that "mortise serve" printed, with its token.');
}

export function withLimitFlags(command: Command): Command {
  return command
    .option(
      '--watchdog <seconds>',
      'end a runtime that does not yield for this long',
      wholeNumber(1, 86_400),
      DEFAULT_WATCHDOG_MS / 1000,
    )
    .option(
      '--memory <MB>',
      `the limit of the runtime's heap (default: its setting, or ${DEFAULT_MEMORY_MB})`,
      wholeNumber(64, 1_048_576),
    );
}

export function withRuntimeFlags(command: Command): Command {
  command
    .option('--storage <dir>', "the runtime's folder", folder, defaultStorage())
    .option('--demo', 'deploy the example plant')
    .option('--safe', 'boot with no bundle started');
  return withLimitFlags(command);
}

export function withDesktopFlags(command: Command): Command {
  return withRuntimeFlags(command).option('--connect <url>', 'attach to a "mortise serve" instead', address);
}

export function supervisorOptions({ storage, demo, safe, watchdog, memory }: RuntimeFlags): SupervisorOptions {
  return { storage, demo, safe, watchdogMs: watchdog * 1000, memoryMb: memory };
}
