import { expect, test } from 'vitest';
import { bundle, button, expectAccessible, install, paneOf, rowOf, rowsOf, textOf, useConsole, visit } from './console';

const app = useConsole();
const shell = (line: string) => app.server.call('shell.run', { line });

const talker = bundle(
  'talker',
  {},
  {
    'activator.js': `
    export function start(context) {
      context.registerService('acme.Gauge', {}, { unit: 'bar', limit: 9 });
      context.registerService('acme.Gauge', {}, { unit: 'volt', limit: 10 });
      for (let line = 0; line < 300; line++) console.log('line ' + line);
      console.error(new Error('valve stuck'));
    }
    export function stop() { console.warn('going quiet'); }`,
  },
);

const listener = bundle(
  'listener',
  {},
  {
    'activator.js': `export function start(context) { context.getService(context.getServiceReferences('acme.Gauge', '(unit=volt)')[0]); }`,
  },
);

async function checkEveryPage() {
  const { page } = app;
  const links = await page.getByRole('navigation').getByRole('link').all();
  expect(links.length).toBeGreaterThanOrEqual(5);
  for (const link of links) {
    await link.press('Enter');
    await textOf(page.getByRole('heading', { level: 1 })).toBe((await link.innerText()).split('\n')[0]!.trim());
    await page.locator('main [aria-busy]').waitFor({ state: 'detached' });
    // The frame is the same around each.
    await expectAccessible(page, link === links[0] ? 'html' : 'main');
  }
}

test('every page of an empty runtime opens by keyboard and passes axe', checkEveryPage, 180_000);

test('services appear live, and a filter is checked as it is typed and compares by type', async () => {
  const { page } = app;
  await visit(page, 'Services');
  await install(page, { 'talker.jar': talker });
  await install(page, { 'listener.jar': listener });
  const search = page.getByRole('searchbox');
  await search.fill('gauge bar');
  await textOf(rowsOf(page)).toMatch(/^\d+ acme.Gauge unit=bar, limit=9 talker 0 0$/);
  await search.fill('(limit>=10');
  await page.getByText('Invalid filter').waitFor();
  expect(await search.getAttribute('aria-invalid')).toBe('true');
  await search.fill('(limit>=10)');
  await textOf(rowsOf(page)).toMatch(/^\d+ acme.Gauge unit=volt, limit=10 talker 0 1$/);
  await rowOf(page, 'acme.Gauge').getByText('acme.Gauge').click();
  await textOf(paneOf(page, 'Service')).toMatch(/Registered by talker.*Used by 1 listener.*unit volt/);
  await expectAccessible(page);
  await shell('stop talker');
  await page.getByText('No service with this id is registered now.').waitFor();
});

test('the log follows, holds still while paused, and catches up', async () => {
  const { page } = app;
  await visit(page, 'Log');
  await rowOf(page, 'going quiet').waitFor();
  expect(await rowsOf(page).count()).toBeLessThan(60);
  await page.getByRole('grid').hover();
  await page.mouse.wheel(0, -2000);
  await button(page, 'Follow').waitFor();
  await shell('start talker');
  await button(page, /^Follow \(30\d new\)/).click();
  await rowOf(page, 'line 299').waitFor();
  await button(page, 'Pause').waitFor();
});

test('the log filters by level, bundle and text, and shows and copies a stack', async () => {
  const { page } = app;
  await page.getByRole('searchbox').fill('"nothing"');
  await button(page, 'Clear the filters').click();
  await button(page, /^Bundle:/).click();
  await page.getByRole('option', { name: 'talker' }).click();
  await page.getByLabel('Level').selectOption('WARN');
  await textOf(rowsOf(page)).toMatch(/^\S+ ERROR talker .*valve stuck.* WARN talker going quiet \S+ ERROR/);
  await page.getByRole('searchbox').fill('valve');
  await expect.poll(() => rowsOf(page).count()).toBe(2);
  await rowsOf(page).last().getByText('valve stuck').click();
  const pane = paneOf(page, 'Log entry');
  await textOf(pane).toMatch(/valve stuck.*activator.js/);
  await button(pane, 'Copy').click();
  await expect
    .poll(() => page.evaluate(() => navigator.clipboard.readText()))
    .toMatch(/ERROR \[talker\] .*valve stuck/);
  await expectAccessible(page);
});

test('the palette reaches actions, pages and bundles by keyboard', async () => {
  const { page } = app;
  async function run(text: string) {
    await page.keyboard.press('Control+k');
    await page.getByRole('dialog').getByRole('combobox').fill(text);
    await page.keyboard.press('Enter');
  }
  await run('examples');
  await page.getByText(/Loaded \d+ example bundles/).waitFor();
  await run('problems');
  await page.getByRole('heading', { level: 1, name: 'Problems' }).waitFor();
  await run('listener');
  await textOf(paneOf(page, 'Bundle').getByRole('heading', { level: 2 })).toBe('listener');
  await page.reload();
  await textOf(paneOf(page, 'Bundle').getByRole('heading', { level: 2 })).toBe('listener');
  await page.keyboard.press('Control+k');
  await expectAccessible(page);
  await page.keyboard.press('Escape');
});

test.each(['light', 'dark'] as const)(
  'every page in the sidebar opens by keyboard and passes axe in the %s theme',
  async (colorScheme) => {
    await app.page.emulateMedia({ colorScheme });
    await checkEveryPage();
  },
  180_000,
);

test('once the server is gone, the page says so and no longer looks live', async () => {
  const { page, server, errors } = app;
  await visit(page, 'Bundles');
  await server.stop();
  await page.getByText('The connection is lost').waitFor();
  await page.locator('[data-live=false]').waitFor();
  await rowOf(page, 'talker').waitFor();
  await page.goto('about:blank');
  // The browser itself reports each failed attempt to reconnect.
  expect(errors.splice(0).filter((error) => !/WebSocket|ERR_CONNECTION/.test(error))).toEqual([]);
});
