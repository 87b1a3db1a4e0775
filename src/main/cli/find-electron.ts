import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** A download that makes no progress for this long is given up. */
const STALL_MS = 8000;

/** The folder of the npm package. It is never imported, since that starts a download that nothing can end. */
export function electronPackage(): string | undefined {
  try {
    return dirname(createRequire(import.meta.url).resolve('electron/package.json'));
  } catch {
    return undefined;
  }
}

export function installedBinary(folder: string | undefined): string | undefined {
  if (!folder || !existsSync(join(folder, 'path.txt'))) return undefined;
  const binary = join(folder, 'dist', readFileSync(join(folder, 'path.txt'), 'utf8').trim());
  return existsSync(binary) ? binary : undefined;
}

function bytesUnder(folder: string): number {
  try {
    const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
    return names.reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);
  } catch {
    return 0;
  }
}

/** Runs the package's installer for as long as its files keep growing. */
export async function downloadBinary(folder: string, stallMs = STALL_MS): Promise<string | undefined> {
  const temporary = mkdtempSync(join(tmpdir(), 'mortise-electron-'));
  const env = { ...process.env, TMPDIR: temporary, TEMP: temporary };
  const installer = spawn(process.execPath, [join(folder, 'install.js')], { env, stdio: 'ignore' });
  let lastBytes = 0;
  const watch = setInterval(() => {
    const bytes = bytesUnder(temporary) + bytesUnder(join(folder, 'dist'));
    if (bytes === lastBytes) installer.kill();
    else if (lastBytes === 0) console.error('Downloading Electron…');
    lastBytes = bytes;
  }, stallMs);
  try {
    await once(installer, 'exit');
  } finally {
    clearInterval(watch);
    rmSync(temporary, { recursive: true, force: true });
  }
  return installedBinary(folder);
}

export function hasDisplay(): boolean {
  return ['darwin', 'win32'].includes(process.platform) || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}

/** MORTISE_ELECTRON, else the package's binary, which is downloaded on first use. */
export async function findElectron(): Promise<string | undefined> {
  const { MORTISE_ELECTRON, ELECTRON_SKIP_BINARY_DOWNLOAD } = process.env;
  const folder = electronPackage();
  const found = MORTISE_ELECTRON || installedBinary(folder);
  return found || !folder || ELECTRON_SKIP_BINARY_DOWNLOAD ? found : downloadBinary(folder);
}
