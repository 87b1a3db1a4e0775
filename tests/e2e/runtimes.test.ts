import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright';
import { expect, it, onTestFinished } from 'vitest';
import { collectErrors } from '../support/browser';
import { serve } from '../support/cli';
import { temporaryFolder } from '../support/framework';
import {
  bundle,
  button,
  expectAccessible,
  install,
  paneOf,
  rowOf,
  textOf,
  untilLive,
  useConsole,
  visit,
} from './console';

const opened = useConsole();

async function act(page: Page, runtime: string, action: string) {
  await button(page, `Actions on ${runtime}`).click();
  await page.getByRole('menuitem', { name: action, exact: true }).click();
}

it('runs two runtimes side by side', { timeout: 240_000 }, async () => {
  const { page } = opened;
  // Some steps wait for a boot.
  page.setDefaultTimeout(90_000);
  page.context().setDefaultTimeout(90_000);
  const dialog = page.getByRole('dialog');
  const folder = temporaryFolder();
  await install(page, { 'east.jar': bundle('east.only') });
  await visit(page, 'Runtimes');
  await button(page, 'New runtime…').click();
  await dialog.getByLabel('Name').fill('West');
  await button(dialog, 'Create').click();
  await dialog.waitFor({ state: 'hidden' });
  await textOf(paneOf(page, 'West')).toContain('Running');

  const [west] = await Promise.all([page.context().waitForEvent('page'), act(page, 'West', 'Open in a new tab')]);
  const errors = collectErrors(west);
  await untilLive(west);
  expect(west.url()).toContain('?runtime=west#/bundles');
  await visit(west, 'Settings');
  mkdirSync(join(folder, 'drop'));
  writeFileSync(join(folder, 'drop', 'west.jar'), bundle('west.only'));
  writeFileSync(join(folder, 'drop', 'needy.jar'), bundle('needy', { 'Import-Package': 'absent' }));
  writeFileSync(join(folder, 'drop', 'bad.json'), '{');
  await west.getByLabel('Folder', { exact: true }).fill(join(folder, 'drop'));
  await west.getByLabel('Limit in MB').fill('512');
  await button(west, 'Save').click();
  await west.getByText('A restart is needed').waitFor();
  await textOf(paneOf(west, 'Watched folder')).toMatch(/bad.json Failed.*west.jar Applied/);
  await expectAccessible(west);
  await visit(west, 'Bundles');
  await textOf(rowOf(west, 'west.only')).toContain('Active');
  expect(await rowOf(west, 'east.only').count()).toBe(0);
  await textOf(paneOf(page, 'West')).toContain('1 / 2 bundles active 1 problem');

  const far = await serve();
  onTestFinished(async () => void (await far.stop()));
  await button(page, 'Attach…').click();
  await dialog.getByLabel('Name').fill('Far');
  await dialog.getByLabel('URL').fill(far.url);
  await button(dialog, 'Attach').click();
  await act(page, 'West', 'Link services with Default');
  await textOf(paneOf(page, 'Default')).toContain('Shares services with West');
  await textOf(paneOf(page, 'Far')).toContain('0 / 0');
  await expectAccessible(page);
  await act(page, 'West', 'Compare…');
  await textOf(page.getByRole('table', { name: 'Bundles' })).toMatch(/east.only absent 1.0.0 active/);
  await visit(page, 'Runtimes');

  const [download] = await Promise.all([page.waitForEvent('download'), act(page, 'West', 'Back up')]);
  await act(page, 'West', 'Stop…');
  await button(dialog, 'Stop').click();
  await west.locator('[data-live=false]').getByText('The runtime is not running').waitFor();
  await act(page, 'West', 'Restore over it…');
  await dialog.getByLabel('Backup').setInputFiles(await download.path());
  await button(dialog, 'Restore').click();
  await dialog.waitFor({ state: 'hidden' });
  await act(page, 'West', 'Start in safe mode');
  await west.getByText('Safe mode: no bundle runs').waitFor();
  await textOf(rowOf(west, 'west.only')).toContain('Resolved');
  await button(west, 'Leave safe mode').click();
  await textOf(rowOf(west, 'west.only')).toContain('Active');

  await button(west, 'West: switch runtime').click();
  await west.getByRole('menuitem', { name: 'Far' }).click();
  await west.waitForURL(/runtime=far#\/bundles/);
  await untilLive(west);
  await far.stop();
  await west.locator('[data-live=false]').getByText('The connection is lost').waitFor();
  await textOf(paneOf(page, 'Far')).toMatch(/Reconnecting – bundles active/);

  await act(page, 'West', 'Delete…');
  await textOf(dialog).toContain('2 bundles');
  await button(dialog, 'Delete').click();
  await paneOf(page, 'West').waitFor({ state: 'hidden' });
  expect(errors).toEqual([]);
});
