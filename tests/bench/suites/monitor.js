import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { coreShare, longestTask, support, taskRows } from '../browsing.js';
import { runOnce } from '../measure.js';

export const description = 'sampling with history in a served runtime, a live dashboard, and a simulated long run';

const VARIABLES = 1_000;
const CHARTS = 24;
const WARM_UP_MS = 4_000;
const SAMPLING_MS = 60_000;
const WATCHING_MS = 10_000;
const LONG_RUN = { variables: 60, hours: 12 };
const SIMULATION_LIMIT_MS = 15 * 60_000;

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

function simulate(storage, ...numbers) {
  const args = ['--expose-gc', pathOf('../monitor-simulation.js'), storage, ...numbers.map(String)];
  return runOnce(process.execPath, args, SIMULATION_LIMIT_MS);
}

/** Installs a bundle that publishes noisy floats, which cost the most to store. */
async function publish(server, scratch, count) {
  const source = `
    import { Monitorable, StatusVariable } from 'mortise';
    const names = Array.from({ length: ${count} }, (_, index) => 'v' + index);
    export const start = (context) => void context.registerService(Monitorable, {
      getStatusVariableNames: () => names,
      getStatusVariable: (id) =>
        StatusVariable.float(id, 'GAUGE', Math.sin(Date.now() / 200000 + Number(id.slice(1))) + Math.random() / 10),
    }, { 'service.pid': 'bench' });`;
  const { jar } = await support('archives');
  writeFileSync(
    join(scratch, 'bench.jar'),
    jar({ 'Bundle-SymbolicName': 'bench', 'Bundle-Activator': 'a.js' }, { 'a.js': source }),
  );
  for (const line of ['install bench.jar', 'start bench']) await server.call('shell.run', { line, cwd: scratch });
}

async function samplingRow({ scratch, progress }) {
  progress(`${VARIABLES} variables for a minute`);
  const server = await (await support('cli')).serve();
  try {
    await publish(server, scratch, VARIABLES);
    await sleep(WARM_UP_MS);
    const { percent: ours, from, to } = await coreShare(server, () => sleep(SAMPLING_MS));
    const queries = [{ series: `bench/v${VARIABLES - 1}`, from, to: to - 1000, points: 100 }];
    const [{ points }] = await server.call('monitor.history', { queries });
    const fault = points.last.includes(null) ? 'samples are missing' : undefined;
    return {
      work: `${VARIABLES} variables each second, whole process`,
      unit: '% of a core',
      ours,
      target: { value: 10 },
      fault,
    };
  } finally {
    await server.stop();
  }
}

async function moveCursor(page) {
  for (const end = Date.now() + WATCHING_MS; Date.now() < end; await sleep(100))
    await page.mouse.move(650 + (Date.now() % 200), 190);
}

async function dashboardRows({ scratch, progress }) {
  progress(`${CHARTS} charts of an hour`);
  const storage = join(scratch, 'dashboard');
  const { failure } = simulate(storage, CHARTS, 60, 1);
  const { launchBrowser, openConsole } = await support('browser');
  const browser = await launchBrowser();
  let opened;
  try {
    opened = await openConsole(browser, { storage, context: { viewport: { width: 1920, height: 1200 } } });
    const { page, server } = opened;
    await publish(server, scratch, CHARTS);
    const tileAt = (_, at) => ({
      kind: 'line',
      x: (at % 4) * 6,
      y: (at >> 2) * 4,
      w: 6,
      h: 4,
      series: [{ variable: `bench/v${at}` }],
    });
    await server.call('dashboards.create', {
      title: 'Bench',
      rangeSeconds: 3600,
      tiles: Array.from({ length: CHARTS }, tileAt),
    });
    await page.getByRole('navigation').getByRole('link', { name: 'Monitoring' }).click();
    await page
      .locator('article canvas')
      .nth(CHARTS - 1)
      .waitFor();
    await sleep(WARM_UP_MS);
    const task = await longestTask(browser, page, () => moveCursor(page));
    return taskRows(`${CHARTS} live charts of an hour under a moving cursor`, task, failure ?? opened.errors[0]);
  } finally {
    await opened?.close();
    await browser.close();
  }
}

function longRunRows({ scratch, progress }) {
  const { variables, hours } = LONG_RUN;
  progress(`${hours} simulated hours`);
  const { megabytes = [], diskMegabytes = [], failure } = simulate(join(scratch, 'long'), variables, hours * 60, hours);
  const row = (what, sizes, half, ratio) => ({
    work: `${what} after ${hours} simulated hours of ${variables} variables`,
    unit: 'MB',
    ours: sizes.at(-1),
    peer: { name: `after ${half} hours`, value: sizes[half - 1] },
    target: { ratio },
    fault: failure,
  });
  return [row('memory', megabytes, 2, 1.015), row('database, keeping one hour,', diskMegabytes, 6, 1.1)];
}

export async function run(bench) {
  return [await samplingRow(bench), ...(await dashboardRows(bench)), ...longRunRows(bench)];
}
