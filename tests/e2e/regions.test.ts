import { expect, test } from 'vitest';
import {
  bundle,
  button,
  confirmInstall,
  expectAccessible,
  install,
  paneOf,
  textOf,
  useConsole,
  visit,
} from './console';

const app = useConsole();
const shell = (line: string) => app.server.call('shell.run', { line });
const node = (name: string) => app.page.getByRole('group', { name: `Region ${name}`, exact: true });
const draftBar = () => app.page.getByRole('group', { name: 'Draft' });
const dialog = () => app.page.getByRole('dialog');
const stateOf = async (name: string) => (await shell('lb')).json.find((row) => row.symbolicName === name).state;

async function apply(expected: RegExp) {
  await button(draftBar(), 'Review and apply…').click();
  await textOf(dialog()).toMatch(expected);
  await expectAccessible(app.page);
  await button(dialog(), 'Apply').click();
  await draftBar().waitFor({ state: 'detached' });
}

test('an operator isolates a bundle in a new region, finds the filter that blocks it, and connects the two', async () => {
  const { page } = app;
  await install(page, {
    'lib.jar': bundle('lib', { 'Export-Package': 'acme.lib' }),
    'user.jar': bundle('user', { 'Import-Package': 'acme.lib' }),
  });
  await visit(page, 'Regions');
  await button(page, 'New region…').press('Enter');
  await dialog().getByLabel('Name').fill('a:b');
  await textOf(dialog()).toContain('may not hold the character :');
  await dialog().getByLabel('Name').fill('lab');
  await page.keyboard.press('Enter');
  await button(paneOf(page, 'Region'), 'Move here…').click();
  await dialog().getByRole('checkbox', { name: /^user/ }).check();
  await button(dialog(), 'Add to the draft').click();
  await textOf(draftBar()).toMatch(/3 changes.*1 will stop resolving/);
  expect(await stateOf('user')).toBe('ACTIVE');
  await expectAccessible(page);
  await apply(/Move user to lab.*1 bundle will stop resolving.*the filter from region "lab"/);
  expect(await stateOf('user')).toBe('INSTALLED');

  await button(page, 'Can A see B?').click();
  await page.getByLabel('Bundle A').selectOption({ label: 'user 1.0.0, in lab' });
  await page.getByLabel('Name of the package').fill('acme.lib');
  await textOf(paneOf(page, 'Visibility')).toContain('No: package acme.lib of lib');
  await page.locator('.react-flow__edge [data-tone=danger]').waitFor({ state: 'attached' });

  await button(page, 'Connect lab').dragTo(node('kernel'));
  await button(dialog(), 'Add a rule').click();
  await page.keyboard.type('acme.*');
  const rule = dialog().getByRole('group', { name: 'Rule 2' });
  await rule.getByLabel('Kind').selectOption('raw');
  const filter = rule.getByLabel('Filter');
  expect(await filter.inputValue()).toBe('(osgi.wiring.package=acme.*)');
  await filter.press('End');
  await filter.press('Backspace');
  await textOf(rule).toContain('Invalid filter');
  await expectAccessible(page);
  await filter.press(')');
  await filter.press('Enter');
  await page.getByText('system bundle, package acme.*').waitFor();
  await page.locator('.react-flow__edge [data-tone=success]').waitFor({ state: 'attached' });
  await textOf(paneOf(page, 'Visibility')).toContain('Yes: package acme.lib of lib');
  await expectAccessible(page);
  await apply(/1 bundle will now resolve/);
  expect(await stateOf('user')).toBe('ACTIVE');
});

test('a file dropped on a region is installed there, and a draft gives way to a change by someone else', async () => {
  const { page } = app;
  await node('lab').evaluate(
    (target, bytes) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(bytes)], 'lib.jar'));
      target.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
    },
    [...bundle('lib')],
  );
  expect(await dialog().getByLabel('Region to install into').inputValue()).toBe('lab');
  await confirmInstall(dialog());
  await textOf(node('lab')).toMatch(/user.*lib/);
  await textOf(node('kernel')).toContain('lib');

  await button(page, 'Connect kernel').press('Enter');
  await dialog().getByLabel('Kind').selectOption('everything');
  await button(dialog(), 'Add to the draft').press('Enter');
  await textOf(draftBar()).toContain('No bundle is affected');
  await shell('region add other');
  await textOf(draftBar()).toContain('have been changed since this draft was begun');
  await button(draftBar(), 'Discard').click();
  await node('other').waitFor();

  await node('lab').getByRole('button', { name: /^lab/ }).click();
  await paneOf(page, 'Region').getByRole('link', { name: 'user' }).click();
  await textOf(paneOf(page, 'Bundle')).toContain('Region lab');
});
