import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  bundle,
  button,
  expectAccessible,
  install,
  paneOf,
  rowsOf,
  textOf,
  untilLive,
  useConsole,
  visit,
} from './console';

/** A reset of `level` raises it, which gives the test a way to trip an alert. */
const OVEN = `
  import { Monitorable, StatusVariable } from 'mortise';
  export function start(context) {
    let level = 20, count = 0;
    const values = {
      level: (id) => StatusVariable.float(id, 'GAUGE', level),
      count: (id) => StatusVariable.integer(id, 'CC', ++count),
      door: (id) => StatusVariable.string(id, 'SI', '<b>shut</b>'),
      broken() { throw new Error('The probe is loose.'); },
    };
    context.registerService(Monitorable, {
      getStatusVariableNames: () => Object.keys(values),
      getStatusVariable: (id) => values[id](id),
      resetStatusVariable: () => (level = 95) > 0,
      getUnit: (id) => (id === 'level' ? '°C' : undefined),
    }, { 'service.pid': 'oven' });
  }`;

const app = useConsole();
const tile = (name: string) => app.page.getByRole('article', { name, exact: true });
const variable = (name: string) =>
  app.page.getByRole('treeitem').filter({ has: app.page.getByText(name, { exact: true }) });
const dialog = () => app.page.getByRole('dialog');
const stored = async () => (await app.server.call('dashboards.list')).dashboards;
const corners = ({ x, y, w, h }) => `${x} ${y} ${w} ${h}`;
const boxOf = (index: number) =>
  expect.poll(async () => corners((await stored())[0].tiles[index]), { timeout: 20_000 });

async function choose(menu: string, item: string) {
  await button(app.page, menu).click();
  await app.page.getByRole('menuitem', { name: item }).click();
}

async function drag(from, dx: number, dy: number) {
  const { x, y, width, height } = await from.boundingBox();
  await app.page.mouse.move(x + width / 2, y + height / 2);
  await app.page.mouse.down();
  await app.page.mouse.move(x + width / 2 + dx, y + height / 2 + dy, { steps: 3 });
  await app.page.mouse.up();
}

async function downloaded(menu: string, item: string) {
  const [download] = await Promise.all([app.page.waitForEvent('download'), choose(menu, item)]);
  return readFileSync(await download.path(), 'utf8');
}

test('an operator builds a dashboard by pointer and by keyboard', async () => {
  const { page } = app;
  await install(page, { 'oven.jar': bundle('oven', {}, { 'activator.js': OVEN }) });
  await visit(page, 'Monitoring');
  await textOf(variable('level')).toBe('level 20 °C');
  await expectAccessible(page);
  const blank = await page.getByText('Build your first dashboard').boundingBox();
  await variable('level').dragTo(page.locator('body'), { targetPosition: { x: blank!.x - 150, y: 200 } });
  await variable('count').dragTo(tile('level'));
  await textOf(tile('level, count rate')).toMatch(/level 20 °C count rate [\d.]+ \/s/);

  await page.getByRole('searchbox').fill('oven o');
  await page.getByRole('tree').focus();
  for (const key of ['ArrowDown', 'a', 'ArrowDown', 'ArrowDown', 'a']) await page.keyboard.press(key);
  await textOf(tile('broken')).toContain('oven/broken failed: The probe is loose.');
  await textOf(tile('door')).toContain('<b>shut</b>');
  await boxOf(2).toBe('0 6 12 3');
  for (const key of ['ArrowUp', 'Shift+ArrowDown', 'Shift+ArrowLeft', 'ArrowRight'])
    await button(page, 'door').press(key);
  await boxOf(2).toBe('1 0 11 4');
  await drag(button(page, 'door'), 0, 6 * 42);
  await drag(tile('door').locator('[data-resizer]'), 0, 42);
  await boxOf(2).toBe('1 6 11 5');
  await button(page, 'Undo').click();
  await boxOf(2).toBe('1 6 11 4');

  await button(page, 'Add a tile').click();
  await dialog().getByText('Gauge').click();
  await button(dialog(), 'Add a variable').click();
  await page.getByRole('option', { name: 'oven/level' }).click();
  await dialog().getByLabel('Title').fill('Heat');
  await dialog().getByLabel('Maximum').fill('much');
  await button(dialog(), 'Add').click();
  await dialog().getByText('Give a number.').waitFor();
  await expectAccessible(page);
  await dialog().getByLabel('Maximum').fill('100');
  await button(dialog(), 'Add').click();
  await page.getByRole('img', { name: 'Heat: 20 °C' }).waitFor();
});

test('the tiles share a cursor and a time range, and give their data away', async () => {
  const { page } = app;
  const chart = tile('level, count rate').getByRole('application');
  await chart.hover();
  await tile('door').locator('[data-cursor]').waitFor();
  await drag(chart, 60, 0);
  await tile('door').getByText('No data in this time range').waitFor();
  await button(page, 'Go live').click();
  await button(page, 'Pause').click();
  expect(page.url()).toMatch(/from=\d+&to=\d+/);
  expect(await downloaded('Dashboard actions', 'Download CSV')).toMatch(
    /^\uFEFFseries,.*\noven\/level,.*,20,20,20,20\n/,
  );
  await button(page, 'Go live').click();

  const json = await downloaded('Dashboard actions', 'Export as JSON');
  await choose('Dashboard actions', 'Rename…');
  await dialog().getByLabel('Title').fill('Kitchen');
  await page.keyboard.press('Enter');
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), choose('Dashboard actions', 'Import…')]);
  await chooser.setFiles({
    name: 'd.json',
    mimeType: 'application/json',
    buffer: Buffer.from(json.replace('my-dashboard', 'spare')),
  });
  await page.waitForURL(/monitoring\/spare/);
  await choose('Dashboard actions', 'Delete…');
  await button(dialog(), 'Delete').click();
  await expect.poll(async () => (await stored()).map(({ title }) => title)).toEqual(['Kitchen']);
});

test('an alert is tripped and a job is run, and a restart keeps all but the job', async () => {
  const { page } = app;
  // A headless browser shows no notifications.
  await page.evaluate(() => {
    window.notified = [];
    window.Notification = class extends EventTarget {
      static permission = 'granted';
      constructor(title, { body }) {
        super();
        window.notified.push(`${title}, ${body}`);
      }
    };
  });
  await choose('Actions for Heat', 'Add a threshold…');
  await dialog().getByLabel('Value').fill('90');
  await dialog().getByLabel('Name').fill('Too hot');
  await button(dialog(), 'Save').click();
  await variable('level').click();
  await button(paneOf(page, 'Variable'), 'Reset…').click();
  await button(dialog(), 'Reset').click();
  await textOf(paneOf(page, 'Notifications')).toContain('Too hot oven/level: above 90');
  expect(await page.evaluate(() => window.notified)).toEqual(['Too hot, oven/level: above 90']);
  await textOf(page.getByRole('navigation').getByRole('link', { name: 'Alerts' })).toMatch(/Alerts 1/);
  await expectAccessible(page);

  await button(paneOf(page, 'Variable'), 'Job…').click();
  await dialog().getByLabel('Every').fill('1');
  await button(dialog(), 'Start').click();
  await textOf(rowsOf(page)).toContain('oven/level 95.0');
  await button(page, 'Stop').click();
  await textOf(paneOf(page, 'Job')).toContain('Stopped');

  await app.server.call('dashboards.setHome', { id: 'my-dashboard' });
  await app.server.call('runtime.restart');
  await page.getByText('No monitoring jobs').waitFor();
  await page.goto('about:blank');
  await page.goto(app.server.url);
  await untilLive(page);
  await page.getByRole('img', { name: 'Heat: 20 °C' }).waitFor();
  expect(await page.getByRole('article').count()).toBe(4);
  expect(await downloaded('Actions for Heat', 'Download CSV')).toContain(',95,95,95,95');
  await visit(page, 'Alerts');
  await textOf(rowsOf(page)).toMatch(/^Resolved Too hot New oven\/level 95 °C/);
  await rowsOf(page).getByText('Too hot').click();
  await button(page, 'Acknowledge').click();
  await textOf(paneOf(page, 'Alert')).toContain('Acknowledged');
  await expectAccessible(page);
});

test('loading the examples opens their dashboard, which moves', async () => {
  const { page } = app;
  await page.keyboard.press('Control+k');
  await dialog().getByRole('combobox').fill('load the examples');
  await page.keyboard.press('Enter');
  await textOf(tile('Readings')).toMatch(/\d/);
  await textOf(tile('Readings')).not.toBe((await tile('Readings').innerText()).replace(/\s+/g, ' '));
});
