import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { runnerImport } from 'vite';

const loaded = new Map();

/** A module of tests/support, which is TypeScript. */
export async function support(name) {
  if (!loaded.has(name))
    loaded.set(name, runnerImport(fileURLToPath(new URL(`../support/${name}.ts`, import.meta.url))));
  return (await loaded.get(name)).module;
}

/** The longest task of the page's main thread during `work`, by the clock and in processor time, from Chrome's trace. */
export async function longestTask(browser, page, work) {
  await browser.startTracing(page, { categories: ['disabled-by-default-devtools.timeline', '__metadata'] });
  await work();
  const { traceEvents } = JSON.parse(await browser.stopTracing());
  const threads = traceEvents
    .filter(({ args }) => args?.name === 'CrRendererMain')
    .map(({ pid, tid }) => `${pid} ${tid}`);
  const tasks = traceEvents.filter(({ name, pid, tid }) => name === 'RunTask' && threads.includes(`${pid} ${tid}`));
  const longest = (field) =>
    tasks.length > 0 ? tasks.reduce((most, task) => Math.max(most, task[field] ?? 0), 0) / 1000 : undefined;
  return { wallMs: longest('dur'), cpuMs: longest('tdur') };
}

/** The rows for what `longestTask` found. */
export function taskRows(work, { wallMs, cpuMs }, fault) {
  return [
    { work: `${work}, longest task`, unit: 'ms', ours: wallMs, target: { value: 50 }, fault },
    { work: `${work}, longest task in processor time`, unit: 'ms', ours: cpuMs },
  ];
}

/** Of the server's own process, which relays for the runtime's. Only Linux tells, in hundredths of a second. */
function serverCpuMs({ child }) {
  const stat = `/proc/${child.pid}/stat`;
  if (!existsSync(stat)) return 0;
  const [user, system] = readFileSync(stat, 'utf8').split(') ')[1].split(' ').slice(11, 13);
  return (Number(user) + Number(system)) * 10;
}

/** The share of a core, in percent, that a server and its runtime take during `work`, and when that began and ended. */
export async function coreShare(server, work) {
  async function read() {
    const { value, time } = await server.call('monitor.read', { path: 'mortise.runtime/cpu.time' });
    return { value: value + serverCpuMs(server), time };
  }
  const before = await read();
  await work();
  const after = await read();
  const cpuMs = after.value - before.value;
  return { cpuMs, percent: (100 * cpuMs) / (after.time - before.time), from: before.time, to: after.time };
}
