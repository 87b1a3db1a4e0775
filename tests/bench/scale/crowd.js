// The console of a runtime with 5,000 bundles and 20,000 services.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { coreShare, longestTask, support, taskRows } from '../browsing.js';
import { ordinaryBundles } from '../generate.js';
import { median } from '../measure.js';

const BUNDLES = 5_000;
const PUBLISHERS = 100;
const SERVICES_EACH = 200;
const CHANGES = 10;
const KEY_GAP_MS = 80;
const IDLE_MS = 5_000;
const SEARCHES = { Bundles: ['acme.m04', 'publisher 1.0'], Services: ['kind7 s12', '(serial=s1*)'] };
/** Orders in which the rows did not arrive. */
const SORTS = { Bundles: 'Bundle', Services: 'Service' };

const activatorOf = (publisher) => `export function start(context) {
  for (let serial = ${publisher * SERVICES_EACH}; serial < ${(publisher + 1) * SERVICES_EACH}; serial++)
    context.registerService('com.acme.Kind' + (serial * 37) % 100, {}, { serial: 's' + serial, unit: 'bar' });
}`;

/** Gives the ids of the bundles that register the services. */
async function populate(server, { scratch, seed }) {
  const { jar } = await support('archives');
  const folder = join(scratch, 'crowd');
  mkdirSync(folder);
  for (const { file, manifest } of ordinaryBundles(BUNDLES - PUBLISHERS, seed))
    writeFileSync(join(folder, file), manifest);
  for (let index = 0; index < PUBLISHERS; index++) {
    const headers = {
      'Bundle-SymbolicName': `publisher.p${index}`,
      'Bundle-Version': '1.0.0',
      'Bundle-Activator': 'a.js',
    };
    writeFileSync(join(folder, `publisher${index}.jar`), jar(headers, { 'a.js': activatorOf(index) }));
  }
  await server.call('shell.run', { line: 'install crowd', cwd: scratch });
  const bundles = await server.call('bundles.list');
  const ids = bundles.filter(({ label }) => label.startsWith('publisher.')).map(({ id }) => id);
  await server.call('bundles.start', { ids });
  const services = await server.call('services.list');
  if (bundles.length <= BUNDLES || services.length < PUBLISHERS * SERVICES_EACH)
    throw new Error(`Only ${bundles.length} bundles and ${services.length} services came up.`);
  return ids;
}

const rowCount = async (page) => Number(await page.locator('[role=grid]').first().getAttribute('aria-rowcount'));

async function scroll(page) {
  await page.mouse.move(700, 500);
  for (const pixels of [4000, -1500, 120]) {
    for (let turn = 0; turn < 10; turn++) {
      await page.mouse.wheel(0, pixels);
      await sleep(16);
    }
  }
  await page.locator('[role=row][aria-rowindex="2"]').waitFor({ state: 'detached' });
}

async function search(page, title) {
  const all = await rowCount(page);
  const whole = page.locator(`[role=grid][aria-rowcount="${all}"]`);
  await page.locator('input[type=search]').focus();
  for (const text of SEARCHES[title]) {
    await page.keyboard.type(text, { delay: KEY_GAP_MS });
    await whole.waitFor({ state: 'detached' });
    await page.keyboard.press('Escape');
    await whole.waitFor();
  }
}

async function pageRows({ browser, page, errors }, title) {
  await page.evaluate((route) => (globalThis.location.hash = `#/${route}`), title.toLowerCase());
  await page.locator(`[role=grid][aria-label=${title}] [aria-rowindex="2"]`).waitFor();
  const rows = async (what, work) => taskRows(`${title}, ${what}`, await longestTask(browser, page, work), errors[0]);
  const asListed = [
    ...(await rows('scrolling', () => scroll(page))),
    ...(await rows('search', () => search(page, title))),
  ];
  const sorted = await rows('sorting by name and search', async () => {
    await page.locator(`[role=columnheader] button:text-is("${SORTS[title]}")`).click();
    await search(page, title);
  });
  return [...asListed, ...sorted];
}

/** Runs in the page. `shown` settles with the time of the first frame in which the selector's presence is as wanted. */
function watchFor([selector, present]) {
  const { document, MutationObserver, requestAnimationFrame } = globalThis;
  document.addEventListener('click', ({ timeStamp }) => (globalThis.clicked = performance.timeOrigin + timeStamp), {
    capture: true,
    once: true,
  });
  globalThis.shown = new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (Boolean(document.querySelector(selector)) !== present) return;
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(Date.now())));
    });
    observer.observe(document.body, { subtree: true, childList: true, attributes: true });
  });
}

/** Stops and starts in turn. `selector` matches while the bundle runs; `change` may give the time at which it began. */
async function changeRows({ browser, page, server, errors }, work, selector, change) {
  const times = [];
  async function changeAll() {
    for (let turn = 0; turn < CHANGES; turn++) {
      const start = turn % 2 === 1;
      await page.evaluate(watchFor, [selector, start]);
      const began = await change(start);
      times.push((await page.evaluate(() => globalThis.shown)) - began);
      await sleep(200);
    }
  }
  let task;
  const { cpuMs } = await coreShare(server, async () => (task = await longestTask(browser, page, changeAll)));
  return [
    {
      work: `${work}, slowest of ${CHANGES}`,
      unit: 'ms',
      ours: Math.max(...times),
      target: { value: 100 },
      fault: errors[0],
    },
    { work: `${work}, median`, unit: 'ms', ours: median(times) },
    { work: `${work}, the runtime's processor time for each`, unit: 'ms', ours: cpuMs / CHANGES },
    { work: `${work}, longest task in processor time`, unit: 'ms', ours: task.cpuMs },
  ];
}

async function calledRows(view, id) {
  const selector = `[role=grid][aria-rowcount="${await rowCount(view.page)}"]`;
  return changeRows(view, `call to ${SERVICES_EACH} services shown or gone`, selector, async (start) => {
    const began = Date.now();
    await view.server.call(start ? 'bundles.start' : 'bundles.stop', { ids: [id] });
    return began;
  });
}

async function clickedRows(view, id) {
  const { page } = view;
  const selector = '[role=row][data-open] [title=ACTIVE]';
  await page.evaluate((item) => (globalThis.location.hash = `#/bundles/${item}`), id);
  await page.locator(selector).waitFor();
  return changeRows(view, "click to the bundle's new state", selector, async (start) => {
    await page.locator(`button:text-is("${start ? 'Start' : 'Stop'}")`).click();
    return page.evaluate(() => globalThis.clicked);
  });
}

/** Each round has a new page, so that its code runs cold. */
async function roundRows(bench, browser, server, id) {
  const { collectErrors } = await support('browser');
  const page = await browser.newPage({ viewport: { width: 1600, height: 1000 } });
  try {
    const view = { browser, page, server, errors: collectErrors(page) };
    page.setDefaultTimeout(bench.timeoutMs);
    await page.goto(server.url);
    await page.locator('nav a[href="#/services"]', { hasText: /20,?\d{3}/ }).waitFor();
    bench.progress('scrolling, searching, stopping and starting');
    const rows = [
      ...(await pageRows(view, 'Bundles')),
      ...(await pageRows(view, 'Services')),
      ...(await calledRows(view, id)),
      ...(await clickedRows(view, id)),
    ];
    const { percent } = await coreShare(server, () => sleep(IDLE_MS));
    return [...rows, { work: `idle with ${BUNDLES} bundles, server and runtime`, unit: '% of a core', ours: percent }];
  } finally {
    await page.close();
  }
}

/** The median of the rounds. One with a target also names its worst round. */
function overRounds(rounds) {
  return rounds[0].map((row, index) => {
    const all = rounds.map((rows) => rows[index]);
    const figures = all.map(({ ours }) => ours);
    const worst = row.target && rounds.length > 1 ? ` (worst round ${Math.round(Math.max(...figures))})` : '';
    return { ...row, work: row.work + worst, ours: median(figures), fault: all.find(({ fault }) => fault)?.fault };
  });
}

export async function crowdRows(bench, browser) {
  // The install is one transaction, which a busy machine can stretch past the usual limit.
  const server = await (await support('cli')).serve({ args: ['serve', '--watchdog', '120'] });
  try {
    bench.progress(`installing ${BUNDLES} bundles`);
    const began = performance.now();
    const [id] = await populate(server, bench);
    const populated = {
      work: `generating and installing ${BUNDLES} bundles, and starting ${PUBLISHERS}`,
      unit: 'ms',
      ours: performance.now() - began,
    };
    const rounds = [];
    while (rounds.length < bench.rounds) rounds.push(await roundRows(bench, browser, server, id));
    return [populated, ...overRounds(rounds)];
  } finally {
    await server.stop();
  }
}
