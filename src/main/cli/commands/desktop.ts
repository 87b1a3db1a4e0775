import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { messageOf } from '../../../api/errors';
import { consoleUrl } from '../../../contract/transport/websocket';
import { findHome } from '../../runtime/supervisor/home';
import { SAFE_IGNORED, withDesktopFlags, type DesktopFlags } from '../../server/options';
import { findRunning } from '../../server/attach';
import { findElectron, hasDisplay } from '../find-electron';
import { serveUntilStopped } from '../serving';

/** An Electron that fails this soon never opened a window: it lacks a library, its sandbox or the display. */
const LAUNCH_MS = 5000;

function electronArguments({ storage, connect, demo, safe, watchdog, memory }: DesktopFlags): string[] {
  return [
    join(findHome(), 'out', 'main', 'index.cjs'),
    `--storage=${storage}`,
    `--watchdog=${watchdog}`,
    ...(memory === undefined ? [] : [`--memory=${memory}`]),
    ...(safe ? ['--safe'] : []),
    ...(connect ? [`--connect=${consoleUrl(connect)}`] : []),
    ...(demo ? ['--demo'] : []),
    // Chromium refuses to run as root with its sandbox.
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  ];
}

/** Runs the desktop to its end. Gives the reason if it could not be opened. */
async function runDesktop(flags: DesktopFlags, files: string[]): Promise<string | undefined> {
  if (!hasDisplay()) return 'There is no display';
  const executable = await findElectron();
  if (!executable) return "Electron's binary is not installed";
  // An editor's terminal may have set this, which would make Electron a plain Node.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  const electron = spawn(executable, [...electronArguments(flags), ...files.map((file) => resolve(file))], {
    stdio: 'inherit',
    env,
  });
  const launchedAt = performance.now();
  const quit = (): boolean => electron.kill('SIGTERM');
  process.on('SIGINT', quit).on('SIGTERM', quit);
  try {
    const [code, signal] = (await once(electron, 'exit')) as [number | null, string | null];
    if (code !== 0 && !electron.killed && performance.now() - launchedAt < LAUNCH_MS) {
      return `Electron did not start (${signal ?? `exit ${code}`})`;
    }
    process.exitCode = code ?? 1;
    return undefined;
  } catch (error) {
    return `Electron did not start (${messageOf(error)})`;
  } finally {
    process.off('SIGINT', quit).off('SIGTERM', quit);
  }
}

async function openConsole(files: string[], flags: DesktopFlags): Promise<void> {
  const obstacle = await runDesktop(flags, files);
  if (!obstacle) return;
  console.error(`${obstacle}, so open the console in a browser instead:`);
  const address = flags.connect ?? (await findRunning(flags.storage, flags.demo));
  if (address && flags.safe) console.error(SAFE_IGNORED);
  if (address) console.log(consoleUrl(address));
  else await serveUntilStopped(flags, 0);
}

export function register(program: Command): void {
  withDesktopFlags(program.command('desktop'))
    .description('open the desktop console (the default)')
    .argument('[file...]', 'bundles or deployment packages to show in the install dialog')
    .action(openConsole);
}
