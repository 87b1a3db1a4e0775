import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { EXPORTER, IMPORTER } from '../main/runtime/links/bundles';
import { serve } from '../support/cli';
import { temporaryFolder } from '../support/framework';
import { button, expectAccessible, install, paneOf, rowOf, textOf, useConsole, visit } from './console';

const app = useConsole();

test('an operator links a runtime, grants an export, sees its calls, and learns why the link dropped', async () => {
  const { page } = app;
  const dialog = page.getByRole('dialog');
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, 'panel.jar'), IMPORTER);
  const office = await serve();
  onTestFinished(async () => void (await office.stop()));
  const sh = (line: string) => office.call('shell.run', { line, cwd });
  await visit(page, 'Endpoints');
  await page.getByText('No endpoints or links yet').waitFor();

  await button(page, 'Invite…').click();
  await page.keyboard.type('office');
  await page.keyboard.press('Enter');
  const invitation = await dialog.getByText('ws://').innerText();
  await expectAccessible(page);
  await button(dialog, 'Done').click();
  for (const line of [
    'install --start panel.jar',
    'grant acme.panel Endpoint * import',
    `link add plant ${invitation}`,
  ])
    await sh(line);
  await page.getByText('1 of 1 link connected').waitFor();
  expect(await page.content()).not.toContain(invitation.split('#')[1]);

  await install(page, { 'boiler.jar': EXPORTER });
  await visit(page, 'Endpoints');
  const boiler = button(page, /acme.Boiler/);
  await boiler.click();
  await textOf(paneOf(page, 'Endpoint')).toContain('does not let acme.boiler export it');
  await button(page, 'Grant the export…').click();
  await button(dialog, 'Grant').click();
  await expect.poll(() => sh('endpoints'), { timeout: 20_000 }).toMatchObject({ json: [{ state: 'active' }] });
  await sh('event send call method=read');
  await textOf(paneOf(page, 'Endpoint')).toMatch(/Callers 1 office 1 call/);
  await textOf(boiler).toContain('1 call');
  await expectAccessible(page);

  await office.stop('SIGKILL');
  await page.getByText('The link office is down').waitFor();
  await page.getByRole('radio', { name: 'Links' }).check();
  await rowOf(page, 'office').click();
  await textOf(paneOf(page, 'Link')).toMatch(/Last dropped .*connection/);
  await button(page, 'Revoke…').click();
  await button(dialog, 'Revoke').click();
  await page.getByText('There are no links').waitFor();

  await button(page, 'Add a link…').click();
  await dialog.getByLabel('Name').fill('office');
  await dialog.getByLabel('Invitation URL').fill(office.url);
  await page.keyboard.press('Enter');
  await textOf(dialog.getByRole('alert')).toContain('no link credential');
});
