import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readPackage } from '../../src/main/runtime/deployment/read-package';
import { bundle, customizer, dp, items, missing, resource } from '../main/deployment/packages';
import { button, drop, expectAccessible, paneOf, rowOf, rowsOf, textOf, useConsole, visit } from './console';

const app = useConsole();
const dialog = () => app.page.getByRole('dialog');
const change = (name: string) => textOf(dialog().getByRole('group', { name, exact: true }));
const title = { 'DeploymentPackage-Name': '<b>Shop</b>' };
const till = bundle('acme.till');
const FIRST = dp('acme.shop', [till, bundle('acme.stock'), items('configurations', { shop: { open: 8 } })], title);
const FIX = dp(
  'acme.shop@1.1',
  [missing(till), bundle('acme.stock@2'), bundle('acme.web', undefined, { 'Import-Package': 'acme.absent' })],
  { ...title, 'DeploymentPackage-FixPack': '[1,2)' },
);

async function confirm(action: string, outcome: RegExp) {
  await button(dialog(), action).click();
  await textOf(dialog()).toMatch(outcome);
  await button(dialog(), 'Done').click();
}

test('deploys a dropped package, updates it with a fix package, and goes back', async () => {
  const { page } = app;
  await drop(page, { 'shop.dp': FIRST });
  await change('acme.till').toBe('Added acme.till 1.0.0');
  await change('shop').toBe('Added shop configuration');
  await confirm('Deploy', /acme.shop 1.0.0 is installed/);
  await textOf(rowOf(page, 'acme.stock')).toContain('Active');

  await visit(page, 'Deployments');
  await textOf(rowsOf(page)).toBe('<b>Shop</b> acme.shop 1.0.0 2 of 2 active 1 configuration');
  await drop(page, { 'fix.dp': FIX });
  await change('acme.stock').toBe('Updated acme.stock 1.0.0 → 2.0.0 restarts');
  await change('acme.web').toMatch(/will not resolve .*acme.absent/);
  await change('shop').toBe('Removed shop configuration');
  await expectAccessible(page);
  await confirm('Update to 1.1.0', /1 bundle could not be started/);
  await textOf(rowsOf(page)).toContain('1.1.0 2 of 3 active');

  await rowsOf(page).click();
  await expectAccessible(page);
  await button(paneOf(page, 'Package'), 'Go back to 1.0.0…').click();
  await change('acme.web').toBe('Removed acme.web 1.0.0');
  await confirm('Go back to 1.0.0', /acme.shop 1.0.0 is installed/);
  await textOf(rowsOf(page)).toContain('1.0.0 2 of 2 active');
  await page.getByRole('tab', { name: 'History' }).click();
  await textOf(page.getByRole('tabpanel')).toMatch(/Downgrade 1.1.0 → 1.0.0.*Update 1.0.0 → 1.1.0.*Install 1.0.0/);
});

test('a clash is refused in the plan, a failure names its step, and a deployment can be cancelled', async () => {
  const { page } = app;
  await drop(page, { 'other.dp': dp('acme.other', [till]), 'text.dp': Buffer.from('text') });
  await textOf(dialog().getByRole('alert')).toContain('The bundle acme.till belongs to the package acme.shop 1.0.0.');
  expect(await button(dialog(), 'Deploy').isDisabled()).toBe(true);
  await button(dialog(), 'Cancel').click();
  await textOf(dialog().getByRole('alert')).toContain('text.dp: The file is not a JAR archive.');
  await button(dialog(), 'Done').click();

  await drop(page, { 'bad.dp': dp('acme.shop@2', [customizer(bundle('acme.tool')), resource('a.sql', 'sql')]) });
  await confirm('Update to 2.0.0', /acme.shop 1.0.0 is as it was.*Failed at “Process a.sql” with code 464/);

  const slow = customizer(
    bundle('acme.tool', 'export const start = () => new Promise((resolve) => setTimeout(resolve, 4000));'),
  );
  await drop(page, { 'slow.dp': dp('acme.shop@2', [slow]) });
  await button(dialog(), 'Update to 2.0.0').click();
  await textOf(dialog().locator('[aria-current=step]')).toBe('Start the customizers');
  await confirm('Cancel the deployment', /was cancelled/);
  await textOf(rowsOf(page)).toContain('1.0.0 2 of 2 active');
});

test('exports chosen bundles, uninstalls, and offers the next version of the demo', async () => {
  const { page } = app;
  await button(page, 'Export…').click();
  await dialog().getByLabel('Symbolic name').fill('acme.copy');
  await dialog().getByRole('checkbox', { name: 'acme.till' }).check();
  await dialog().getByRole('checkbox', { name: 'shop', exact: true }).check();
  await expectAccessible(page);
  const [file] = await Promise.all([page.waitForEvent('download'), button(dialog(), 'Export').click()]);
  const { resources } = await readPackage(readFileSync(await file.path()));
  expect([file.suggestedFilename(), ...resources.map(({ path }) => path)]).toEqual([
    'acme.copy-1.0.0.dp',
    'bundles/acme.till-1.0.0.jar',
    'configurations.json',
  ]);

  await button(paneOf(page, 'Package'), 'Uninstall…').click();
  await confirm('Uninstall', /acme.shop 1.0.0 is uninstalled/);
  await button(page, 'Deploy the example plant').click();
  await page.getByRole('link', { name: /^Deployments 1/ }).waitFor();
  await page
    .getByText(/^Loaded \d+ example bundles/)
    .first()
    .waitFor();
  await visit(page, 'Deployments');
  await button(page, 'Review the update…').click();
  await change('flow-to-historian').toBe('Added flow-to-historian wire');
  await confirm('Update to 1.1.0', /example.plant 1.1.0 is installed/);
  await button(page, 'Review the update…').waitFor({ state: 'detached' });
});
