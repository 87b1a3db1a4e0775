// Installs what is missing and builds what changed. It runs before any dependency exists, also on Node 20.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findModernNode } from '../bin/modern-node.js';

const VITE = ['node_modules/vite/bin/vite.js', 'build', '--logLevel', 'warn'];
const ELECTRON_VITE = [
  'node_modules/electron-vite/bin/electron-vite.js',
  'build',
  '--logLevel',
  'warn',
  '--ignoreConfigWarning',
];
const COMMON_INPUTS = ['package.json', 'package-lock.json', 'tsconfig.base.json', 'src/api'];

const PARTS = [
  {
    name: 'node',
    inputs: ['vite.node.config.ts', 'src/index.ts', 'src/contract', 'src/main', 'resources/profiles'],
    outputs: ['out/node'],
    command: [...VITE, '--config', 'vite.node.config.ts'],
  },
  {
    name: 'desktop',
    inputs: ['electron.vite.config.ts', 'src/contract', 'src/main', 'src/preload'],
    outputs: ['out/main', 'out/preload'],
    command: ELECTRON_VITE,
  },
  {
    name: 'renderer',
    inputs: ['electron.vite.config.ts', 'src/contract', 'src/renderer', 'resources/icons'],
    outputs: ['out/renderer'],
    command: ELECTRON_VITE,
  },
  {
    name: 'types',
    inputs: ['scripts/build-types.js', 'tsconfig.types.json', 'src/index.ts', 'src/main'],
    outputs: ['out/types'],
    command: ['scripts/build-types.js'],
  },
  {
    name: 'examples',
    inputs: ['scripts/build-examples.js', 'resources/examples', 'src/main'],
    outputs: ['out/examples'],
    command: ['scripts/build-examples.js'],
  },
];

/** Output goes to stderr, since `npm pack` prints its result on stdout. */
function run(what, executable, args, { env, shell } = {}) {
  console.error(`${what}…`);
  const { status, error } = spawnSync(executable, args, {
    stdio: ['ignore', 2, 2],
    env: { ...process.env, ...env },
    shell,
  });
  if (status === 0) return;
  console.error(`${what} failed${error ? `: ${error.message}` : '. The cause is printed above.'}`);
  process.exit(1);
}

function readJson(path) {
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined;
}

function isInstalled() {
  return Object.entries(readJson('package-lock.json').packages).every(
    ([folder, { optional, version }]) =>
      folder === '' || optional || readJson(join(folder, 'package.json'))?.version === version,
  );
}

function install() {
  // An outer `npm install --global` or `npm pack --dry-run` hands its settings down.
  const settings = ['--include=dev', '--global=false', '--location=user', '--dry-run=false'];
  const command = existsSync('node_modules') ? ['install', '--no-save'] : ['ci'];
  run('Installing dependencies', 'npm', [...command, ...settings, '--no-audit', '--no-fund', '--loglevel=error'], {
    env: { MORTISE_INSTALLING: '1' },
    shell: process.platform === 'win32',
  });
}

function filesUnder(path) {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

function digestOf(inputs) {
  const hash = createHash('sha256');
  for (const file of inputs.flatMap(filesUnder)) hash.update(`\0${file}\0`).update(readFileSync(file));
  return hash.digest('hex');
}

function build({ name, inputs, outputs, command }, force) {
  const stamp = join('out', '.stamps', name);
  const digest = digestOf([...COMMON_INPUTS, ...inputs]);
  if (!force && [stamp, ...outputs].every(existsSync) && readFileSync(stamp, 'utf8') === digest) return;
  rmSync(stamp, { force: true });
  run(`Building ${name}`, findModernNode() ?? process.execPath, command, {
    env: { MORTISE_PART: name, NODE_ENV: 'production' },
  });
  mkdirSync(dirname(stamp), { recursive: true });
  writeFileSync(stamp, digest);
}

// Our own install calls this script again, as `prepare`.
if (!process.env.MORTISE_INSTALLING) {
  process.chdir(fileURLToPath(new URL('..', import.meta.url)));
  if (!isInstalled()) install();
  for (const part of PARTS) build(part, process.argv.includes('--rebuild'));
}
