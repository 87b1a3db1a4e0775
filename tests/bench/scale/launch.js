// From the start of `mortise serve` on new storage to a usable console, and what it then takes to do nothing.
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { coreShare, support } from '../browsing.js';
import { median } from '../measure.js';

const SETTLE_MS = 3_000;
const IDLE_MS = 5_000;
const CASES = [
  { name: 'empty', demo: false, usable: 'text=Drop a bundle anywhere' },
  { name: 'with the demo', demo: true, usable: 'article canvas' },
];

/** Of a process and those that it has started. Pages that they share count in each. Only Linux tells. */
function residentMb(pid) {
  const status = `/proc/${pid}/status`;
  if (!existsSync(status)) return undefined;
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
  const own = /VmRSS:\s*(\d+)/.exec(readFileSync(status, 'utf8'))[1] / 1024;
  return children.reduce((sum, child) => sum + residentMb(child), own);
}

async function idleRows({ page, server }, name) {
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  const metrics = async () =>
    Object.fromEntries((await session.send('Performance.getMetrics')).metrics.map(({ name, value }) => [name, value]));
  await sleep(SETTLE_MS);
  const before = await metrics();
  const { percent, from, to } = await coreShare(server, () => sleep(IDLE_MS));
  const after = await metrics();
  const row = (work, unit, ours) => ({ work: `idle, ${name}, ${work}`, unit, ours });
  return [
    row('server and runtime', '% of a core', percent),
    row('their resident memory', 'MB', residentMb(server.child.pid)),
    row("the page's main thread", '% of a core', (1e5 * (after.ThreadTime - before.ThreadTime)) / (to - from)),
    row("the page's heap", 'MB', after.JSHeapUsedSize / 1e6),
  ];
}

async function caseRows({ rounds, timeoutMs, progress }, browser, { name, demo, usable }) {
  const { serve } = await support('cli');
  progress(`launching ${name}`);
  const times = [];
  let idle;
  while (times.length < rounds) {
    const page = await browser.newPage();
    const began = performance.now();
    const server = await serve({ demo });
    try {
      await page.goto(server.url, { waitUntil: 'commit' });
      await page.locator(usable).first().waitFor({ timeout: timeoutMs });
      times.push(performance.now() - began);
      if (times.length === rounds) idle = await idleRows({ page, server }, name);
    } finally {
      await page.close();
      await server.stop();
    }
  }
  return [{ work: `launch to a usable console in an open browser, ${name}`, unit: 'ms', ours: median(times) }, ...idle];
}

export async function launchRows(bench, browser) {
  const rows = [];
  for (const each of CASES) rows.push(...(await caseRows(bench, browser, each)));
  return rows;
}
