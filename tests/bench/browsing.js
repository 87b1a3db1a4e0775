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

/** The share of a core, in percent, that a served runtime's process takes during `work`, and when that began and ended. */
export async function coreShare(server, work) {
  const read = () => server.call('monitor.read', { path: 'mortise.runtime/cpu.time' });
  const before = await read();
  await work();
  const after = await read();
  const cpuMs = after.value - before.value;
  return { cpuMs, percent: (100 * cpuMs) / (after.time - before.time), from: before.time, to: after.time };
}
