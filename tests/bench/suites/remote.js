import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import WebSocket from 'ws';
import { median } from '../measure.js';

export const description = 'round trip of a call between sandboxed bundles in two processes, on loopback';

const HOME = fileURLToPath(new URL('../../..', import.meta.url));
const WARM_UP = 2000;
const CALLS = 3000;
const VALUES = {
  'a small object': { value: 71.5, unit: 'bar', good: true },
  '16 kB of text': 'x'.repeat(16_000),
};

/** The median microseconds of one round trip. Its text runs in the calling bundle too. */
async function time(roundTrip, warmUp, calls) {
  const samples = [];
  for (let count = 0; count < warmUp + calls; count++) {
    const begin = performance.now();
    await roundTrip();
    samples.push((performance.now() - begin) * 1000);
  }
  return samples.slice(warmUp).sort((a, b) => a - b)[calls >> 1];
}

const EXPORTER = `export const start = (context) =>
  void context.registerService('bench.Echo', { echo: (value) => value }, { 'service.exported.interfaces': '*' });`;

const IMPORTER = `
  import { ServiceTracker } from 'mortise';
  ${time}
  async function measure(context) {
    const { echo } = await new ServiceTracker(context, 'bench.Echo').open().waitForService();
    const times = [];
    for (const value of ${JSON.stringify(Object.values(VALUES))}) times.push(await time(() => echo(value), ${WARM_UP}, ${CALLS}));
    return times;
  }
  export const start = (context) =>
    void measure(context).then((times) => console.log('times ' + JSON.stringify(times)), (error) => console.log('times ' + error));`;

const ECHO = `
  const server = new (require('ws').WebSocketServer)({ host: '127.0.0.1', port: 0 });
  server.on('listening', () => console.log('ws://127.0.0.1:' + server.address().port));
  server.on('connection', (socket) => socket.on('message', (data) => socket.send(data, { binary: false })));`;

/** Starts Node, and gives the URL that it prints. */
async function launch(args, { children, timeoutMs }) {
  const child = spawn(process.execPath, args, { cwd: HOME, stdio: ['ignore', 'pipe', 'inherit'], timeout: timeoutMs });
  children.push({ child, ended: once(child, 'close') });
  const [printed] = await once(child.stdout, 'data', { signal: AbortSignal.timeout(timeoutMs) });
  return new URL(String(printed).trim());
}

/** A runtime with one started bundle that may export or import. Gives the function that runs a shell line. */
async function runtimeWith(action, source, round) {
  const cwd = join(round.folder, action);
  mkdirSync(join(cwd, 'bundle'), { recursive: true });
  const manifest = { name: action, version: '1.0.0', type: 'module', osgi: { 'Bundle-Activator': 'index.js' } };
  writeFileSync(join(cwd, 'bundle', 'package.json'), JSON.stringify(manifest));
  writeFileSync(join(cwd, 'bundle', 'index.js'), source);
  const url = await launch(['bin/mortise.js', 'serve', '--storage', join(cwd, 'storage')], round);
  const headers = { authorization: `Bearer ${url.searchParams.get('token')}` };
  async function sh(line) {
    const body = JSON.stringify({ line, cwd });
    const { failure, json } = await (
      await fetch(`${url.origin}/api/shell.run`, { method: 'POST', headers, body })
    ).json();
    if (failure) throw new Error(failure.message);
    return json;
  }
  for (const line of ['install bundle', `grant ${action} Endpoint * ${action}`, `start ${action}`]) await sh(line);
  return sh;
}

async function remoteCalls(round) {
  const exporter = await runtimeWith('export', EXPORTER, round);
  const importer = await runtimeWith('import', IMPORTER, round);
  await importer(`link add exporter ${(await exporter('link invite importer')).invitation}`);
  // The processes end at the time limit, and the next line fails then.
  let report;
  while (!report) {
    await pause(500);
    report = (await importer('log')).find(({ message }) => message.startsWith('times '))?.message.slice(6);
  }
  if (!report.startsWith('[')) throw new Error(report);
  return JSON.parse(report);
}

async function bareEchoes(round) {
  const socket = new WebSocket(await launch(['--input-type=commonjs', '-e', ECHO], round));
  await once(socket, 'open');
  let answered;
  socket.on('message', (data) => answered(data));
  const times = [];
  for (const text of Object.values(VALUES).map((value) => JSON.stringify(value))) {
    const roundTrip = () => new Promise((done) => ((answered = done), socket.send(text)));
    times.push(await time(roundTrip, WARM_UP, CALLS));
  }
  socket.terminate();
  return times;
}

export async function run({ rounds, scratch, timeoutMs, progress }) {
  const results = [];
  for (let index = 0; index < rounds; index++) {
    progress(`round ${index + 1}`);
    const round = { folder: join(scratch, `remote-${index}`), timeoutMs, children: [] };
    try {
      results.push({ ours: await remoteCalls(round), bare: await bareEchoes(round) });
    } catch (error) {
      return [{ work: 'a remote call', unit: 'µs', fault: error.message }];
    } finally {
      await Promise.all(round.children.map(({ child, ended }) => (child.kill(), ended)));
    }
  }
  return Object.keys(VALUES).map((work, index) => ({
    work,
    unit: 'µs',
    ours: median(results.map(({ ours }) => ours[index])),
    peer: { name: 'a bare WebSocket echo', value: median(results.map(({ bare }) => bare[index])) },
  }));
}
