import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { _electron, type ElectronApplication, type Page } from 'playwright';
import { electronPackage, hasDisplay, installedBinary } from '../../src/main/cli/find-electron';
import { collectErrors, findOnPath, QUIET_FLAGS } from './browser';
import { makeTempFolder, removeFolder } from './cli';

const executablePath = process.env.MORTISE_ELECTRON || installedBinary(electronPackage());

function findObstacle(): string | undefined {
  if (!executablePath) return 'Electron has no binary here: run "npx install-electron", or set MORTISE_ELECTRON';
  return hasDisplay() || findOnPath('Xvfb') ? undefined : 'there is no display, and no Xvfb to make one';
}

/** Why Electron cannot be tested on this machine, if so. */
export const electronObstacle = findObstacle();

async function openDisplay() {
  if (hasDisplay()) return { env: {}, close: () => undefined };
  // Xvfb picks a free display, and prints its number once it is ready.
  const xvfb = spawn('Xvfb', ['-displayfd', '1', '-screen', '0', '1440x900x24', '-nolisten', 'tcp'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [number] = await once(xvfb.stdout, 'data');
  return { env: { DISPLAY: `:${String(number).trim()}` }, close: () => void xvfb.kill() };
}

export interface Desktop {
  app: ElectronApplication;
  page: Page;
  errors: string[];
  /** Starts Electron again, as the same user on the same display, and gives its exit code. */
  launchAgain(args: string[], cwd?: string): Promise<number>;
  close(): Promise<void>;
}

/** Opens the built desktop in a real Electron, with a profile of its own unless one is given. */
export async function openDesktop(args: string[], keptProfile?: string): Promise<Desktop> {
  const display = await openDisplay();
  const profile = keptProfile ?? makeTempFolder();
  const env = { ...(process.env as Record<string, string>), ...display.env };
  const isRoot = process.getuid?.() === 0;
  const commandLine = (own: string[]) => [
    join(import.meta.dirname, 'electron-entry.cjs'),
    ...own,
    `--user-data-dir=${profile}`,
    ...QUIET_FLAGS,
  ];
  async function launchAgain(own: string[], cwd?: string) {
    const all = [...commandLine(own), ...(isRoot ? ['--no-sandbox'] : [])];
    return (await once(spawn(executablePath!, all, { cwd, env, stdio: 'ignore' }), 'exit'))[0];
  }
  let app: ElectronApplication | undefined;
  async function close() {
    await app?.close();
    display.close();
    if (!keptProfile) removeFolder(profile);
  }
  try {
    app = await _electron.launch({
      executablePath,
      // Playwright turns the sandbox off unless it is asked for, and root cannot have it.
      chromiumSandbox: !isRoot,
      args: commandLine(args),
      env,
    });
    const page = await app.firstWindow();
    return { app, page, errors: collectErrors(page), launchAgain, close };
  } catch (error) {
    await close();
    throw error;
  }
}
