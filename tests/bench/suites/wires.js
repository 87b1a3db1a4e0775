import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as pause } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import WebSocket from 'ws';
import { median } from '../measure.js';

export const description = 'time for each update between two sandboxed bundles, while a console watches';

const BIN = fileURLToPath(new URL('../../../bin/mortise.js', import.meta.url));
const UPDATES = 200_000;
/** 100,000 updates a second. */
const TARGET = { value: 10 };

const CONSUMER = `
  import { Consumer } from 'mortise';
  export function start(context) {
    let count = 0;
    const updated = () => void count++;
    context.registerService([Consumer, 'bench.Sink'], { updated, callback: () => updated }, { 'service.pid': 'sink' });
  }`;

/** It sends in slices, as a device would, and answers a poll with its timings once it has them. */
const PRODUCER = `
  import { Producer } from 'mortise';
  async function time(send, make) {
    const begin = performance.now();
    for (let sent = 0; sent < ${UPDATES}; ) {
      do send(make(sent)); while (++sent % 5000);
      await new Promise((resume) => setImmediate(resume));
    }
    return ((performance.now() - begin) * 1000) / ${UPDATES};
  }
  export function start(context) {
    const callback = context.getService(context.getServiceReference('bench.Sink')).callback();
    const results = new Map();
    async function consumersConnected([wire]) {
      if (!wire) return;
      const make = wire.getProperty('objects') ? (n) => ({ value: n, unit: 'bar', good: true }) : (n) => n;
      void (async () => {
        const plain = await time((value) => callback(wire, value), make);
        results.set(wire, JSON.stringify([await time((value) => wire.update(value), make), plain]));
      })();
    }
    const polled = (wire) => results.get(wire) ?? '';
    context.registerService(Producer, { consumersConnected, polled }, { 'service.pid': 'source' });
  }`;

const CASES = {
  numbers: [],
  'numbers through a filter': [{ key: 'wireadmin.filter', value: '(wirevalue.delta.absolute>=1)' }],
  'small objects': [{ key: 'objects', value: true }],
};

function writeBundle(scratch, name, source) {
  const folder = join(scratch, name);
  const headers = `Bundle-ManifestVersion: 2\nBundle-SymbolicName: ${name}\nBundle-Activator: activator.js\n`;
  mkdirSync(join(folder, 'META-INF'), { recursive: true });
  writeFileSync(join(folder, 'META-INF', 'MANIFEST.MF'), headers);
  writeFileSync(join(folder, 'activator.js'), source);
  return name;
}

/** Connects as the Wires page does. Gives the function that calls the contract. */
async function watch(server, signal) {
  let url;
  for await (const line of createInterface({ input: server.stdout }))
    if ((url = /http:\S+token=\S+/.exec(line)?.[0])) break;
  if (!url) throw new Error('mortise serve did not start');
  const socket = new WebSocket(url.replace('http', 'ws').replace('/?', '/ws?'));
  await once(socket, 'open', { signal });
  socket.on('message', (data) => {
    const message = JSON.parse(data);
    socket.emit(`answer ${message.id}`, message);
  });
  let lastId = 0;
  async function call(name, input = {}) {
    socket.send(JSON.stringify({ type: 'call', id: ++lastId, name, input }));
    const [{ output, failure }] = await once(socket, `answer ${lastId}`, { signal });
    if (failure) throw new Error(failure.message);
    return output;
  }
  socket.send(JSON.stringify({ type: 'subscribe', name: 'wires.changed' }));
  await call('wires.watch');
  return call;
}

async function measure(call, properties) {
  const { pid } = await call('wires.create', { producer: 'source', consumer: 'sink', properties });
  let answer = '';
  while (!answer) {
    await pause(200);
    answer = JSON.parse((await call('wires.poll', { pid })).text);
  }
  const { counts } = await call('wires.delete', { pid });
  if (counts.delivered !== UPDATES) throw new Error(`${counts.delivered} of ${UPDATES} updates arrived`);
  return JSON.parse(answer);
}

async function round({ scratch, timeoutMs }, index) {
  const args = [BIN, 'serve', '--port', '0', '--storage', join(scratch, `wires-${index}`)];
  const server = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'], timeout: timeoutMs });
  const ended = once(server, 'close');
  try {
    const call = await watch(server, AbortSignal.timeout(timeoutMs));
    for (const name of [writeBundle(scratch, 'sink', CONSUMER), writeBundle(scratch, 'source', PRODUCER)])
      await call('shell.run', { line: `install --start ${name}`, cwd: scratch });
    const timings = [];
    for (const properties of Object.values(CASES)) timings.push(await measure(call, properties));
    return timings;
  } finally {
    server.kill();
    await ended;
  }
}

export async function run(bench) {
  const rounds = [];
  try {
    while (rounds.length < bench.rounds) {
      bench.progress(`round ${rounds.length + 1}`);
      rounds.push(await round(bench, rounds.length));
    }
  } catch (error) {
    return [{ work: 'wires', unit: 'µs', target: TARGET, fault: error.message }];
  }
  return Object.keys(CASES).map((work, index) => {
    const [ours, plain] = [0, 1].map((which) => median(rounds.map((timings) => timings[index][which])));
    return { work, unit: 'µs', ours, peer: { name: 'a plain callback', value: plain }, target: TARGET };
  });
}
