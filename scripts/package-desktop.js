// Gathers the desktop app in dist/app and runs electron-builder on it, with the arguments given.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Fetched on demand: as a devDependency it would add 100 MB to every install. */
const BUILDER = 'electron-builder@26.18.1';
const APP = 'dist/app';
const CONTENT = [
  'LICENSE',
  'resources/icons/icon.png',
  'out/main',
  'out/preload',
  'out/renderer',
  'out/node',
  'out/examples',
];
/** Only the command line needs these. */
const LEFT_OUT = ['electron', 'esbuild'];

const manifestIn = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

/** The folders of these packages and of all that they depend on, found as Node finds them. */
function closureOf(dependencies, from = '.', found = new Set()) {
  for (const name of Object.keys(dependencies ?? {})) {
    let base = from;
    while (base !== '.' && !existsSync(join(base, 'node_modules', name))) base = dirname(base);
    const folder = join(base, 'node_modules', name);
    if (!found.has(folder)) closureOf(manifestIn(folder).dependencies, folder, found.add(folder));
  }
  return found;
}

function gather() {
  const { name, version, description, license, type, main, dependencies: all } = manifestIn('.');
  const dependencies = Object.fromEntries(Object.entries(all).filter(([each]) => !LEFT_OUT.includes(each)));
  rmSync(APP, { recursive: true, force: true });
  mkdirSync(APP, { recursive: true });
  for (const path of [...CONTENT, ...closureOf(dependencies)]) cpSync(path, join(APP, path), { recursive: true });
  const desktopName = 'mortise-desktop.desktop';
  const manifest = { name, version, description, license, type, main, desktopName, dependencies };
  writeFileSync(join(APP, 'package.json'), JSON.stringify(manifest, null, 2));
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
gather();
const given = process.argv.slice(2);
const electron = `--config.electronVersion=${manifestIn('node_modules/electron').version}`;
const settings = given.some((word) => word.includes('electronVersion')) ? given : [electron, ...given];
const { status } = spawnSync('npx', ['--yes', BUILDER, ...settings], {
  stdio: 'inherit',
  shell: process.platform === 'win32',
});
process.exitCode = status ?? 1;
