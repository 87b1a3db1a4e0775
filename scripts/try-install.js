// Installs Mortise outside the checkout in each way that users do, and uses it. It needs the registry and some minutes.
// Arguments: any of the ways below (by default all), and --node PATH for each Node to use (by default 20 and this one).
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';

const HOME = fileURLToPath(new URL('..', import.meta.url));
const WAYS = ['tarball-global', 'tarball-local', 'git-global', 'git-local'];
const TYPED_USE = `
  import { createFramework, type Framework, Version } from 'mortise';
  import { startBundle } from 'mortise/testing';
  export const started = startBundle().then(({ bundle }) => bundle.getBundleId().toFixed());
  export const framework: Framework = createFramework({});
  // @ts-expect-error A type that did not resolve would allow this.
  Version.parse('1').nothing;`;
const USE = `
  import { createFramework, Version } from 'mortise';
  const framework = createFramework();
  await framework.start();
  console.log(framework.getState(), String(Version.parse('1.2')));
  await framework.stop();`;

const scratch = mkdtempSync(join(tmpdir(), 'mortise install '));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));

/** A user's shell in `cwd`, which has the programs of `folders` and nothing of the checkout or of `npm run`. */
function shellIn(cwd, folders) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache))/.test(name));
  const path = process.env.PATH.split(delimiter).filter((folder) => !folder.includes('node_modules'));
  const env = { ...Object.fromEntries(inherited), PATH: [...folders, ...path].join(delimiter) };
  return {
    cwd,
    run: (command, ...args) => execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' }).trim(),
    start: (command, ...args) => spawn(command, args, { cwd, env, stdio: ['ignore', 'pipe', 'inherit'] }),
  };
}

const { run: runHere } = shellIn(HOME, [dirname(process.execPath)]);

function fetchOldestNode() {
  const prefix = join(scratch, 'node-20');
  runHere('npm', 'install', '--prefix', prefix, 'node@20');
  return join(prefix, 'node_modules', 'node', 'bin', 'node');
}

function tryAuthoring({ run }) {
  run('mortise', 'init', 'hello');
  run('mortise', 'test', 'hello');
  run('mortise', 'pack', 'hello');
}

function tryBundle({ cwd, run }) {
  const jar = `hello/${readdirSync(join(cwd, 'hello')).find((name) => name.endsWith('.jar'))}`;
  assert.equal(JSON.parse(run('mortise', 'check', '--json', jar)).bundles[0].state, 'RESOLVED');
  run('mortise', 'exec', '--storage', 'storage', `install --start ${jar}`);
  assert.equal(JSON.parse(run('mortise', 'exec', '--storage', 'storage', '--json', 'lb'))[1].state, 'ACTIVE');
}

async function tryDemo({ run, start }) {
  const server = start('mortise', 'serve', '--demo', '--port', '0', '--storage', 'demo');
  const ended = once(server, 'exit');
  try {
    const { value: url } = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
    assert.match(await (await fetch(url)).text(), /<title>Mortise/);
    const [bundles, log] = run('mortise', 'exec', '--storage', 'demo', '--json', 'lb', 'log 100 ERROR').split('\n');
    assert.ok(JSON.parse(bundles).filter(({ state }) => state === 'ACTIVE').length > 5, bundles);
    assert.deepEqual(
      JSON.parse(log).filter(({ level }) => level === 'ERROR'),
      [],
    );
  } finally {
    server.kill();
  }
  assert.deepEqual(await ended, [0, null]);
}

function tryLibrary({ cwd, run }) {
  writeFileSync(join(cwd, 'use.mjs'), USE);
  writeFileSync(join(cwd, 'typed.mts'), TYPED_USE);
  assert.equal(run('node', 'use.mjs'), 'ACTIVE 1.2.0');
  const tsc = [join(HOME, 'node_modules/typescript/bin/tsc'), '--noEmit', '--strict', '--target', 'es2023'];
  run('node', ...tsc, '--module', 'nodenext', 'typed.mts');
  run('node', ...tsc, '--module', 'esnext', '--moduleResolution', 'bundler', 'typed.mts');
}

async function tryWay(way, source, node) {
  const folder = mkdtempSync(join(scratch, `${way}-`));
  const isGlobal = way.endsWith('global');
  // Beside the global node_modules, a program imports the library from there.
  const cwd = join(folder, 'lib');
  mkdirSync(cwd);
  const shell = shellIn(cwd, [dirname(node), isGlobal ? join(folder, 'bin') : join(cwd, 'node_modules', '.bin')]);
  console.log(`${way} on Node ${shell.run('node', '--version')}…`);
  writeFileSync(join(cwd, 'package.json'), '{}');
  shell.run('npm', 'install', ...(isGlobal ? ['--global', '--prefix', folder] : []), source);
  for (const trial of [tryLibrary, tryAuthoring, tryBundle, tryDemo]) await trial(shell);
  rmSync(folder, { recursive: true });
}

const { values, positionals } = parseArgs({
  options: { node: { type: 'string', multiple: true } },
  allowPositionals: true,
});
for (const way of positionals) assert.ok(WAYS.includes(way), `"${way}" is none of ${WAYS.join(', ')}.`);

const nodes = values.node?.map((path) => realpathSync(path)) ?? [fetchOldestNode(), process.execPath];
const tarball = resolve(scratch, runHere('npm', 'pack', '--silent', '--pack-destination', scratch));
// The clone holds what is committed.
const gitUrl = `git+${pathToFileURL(resolve(HOME))}#${runHere('git', 'rev-parse', 'HEAD')}`;
for (const way of positionals.length > 0 ? positionals : WAYS) {
  for (const node of nodes) await tryWay(way, way.startsWith('git') ? gitUrl : tarball, node);
}
console.log('Each install works.');
