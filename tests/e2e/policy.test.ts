import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Locator } from 'playwright';
import { expect, test } from 'vitest';
import {
  bundle,
  button,
  confirmInstall,
  drop,
  expectAccessible,
  install,
  overflowing,
  paneOf,
  rowOf,
  rowsOf,
  textOf,
  useConsole,
  visit,
} from './console';

const app = useConsole();
const fixture = (name: string) => readFileSync(join(import.meta.dirname, '../fixtures/signed', name));
const dialog = () => app.page.getByRole('dialog');
const draftBar = () => app.page.getByRole('group', { name: 'Selection' });
const toasts = () => paneOf(app.page, 'Notifications');
const rowNames = async () => (await app.server.call('policy.get', {})).rows.map(({ name }) => name);
const stateOf = async (name: string) =>
  (await app.server.call('bundles.list', {})).find(({ label }) => label === name).state;
const denialsSoFar = async () => (await app.server.call('denials.list', {})).total;
const view = (name: string) => app.page.getByRole('radio', { name }).check();

/** It fails to start unless it may read the property. */
function reader(name: string, property: string, asks?: string, headers = {}) {
  const files = { 'activator.js': `export function start(context) { context.getProperty('${property}'); }` };
  return bundle(name, headers, asks ? { ...files, 'OSGI-INF/permissions.perm': asks } : files);
}
const mayRead = (property: string) => `(java.util.PropertyPermission "${property}" "read")\n`;

async function choose(opener: Locator, name: string, content: string | Buffer) {
  const chooser = app.page.waitForEvent('filechooser');
  await opener.click();
  await (await chooser).setFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(content) });
}

async function menuItem(name: string) {
  await button(app.page, 'More actions').click();
  return app.page.getByRole('menuitem', { name });
}

async function apply(expected: RegExp) {
  await button(draftBar(), 'Review and apply…').click();
  await textOf(dialog()).toMatch(expected);
  await button(dialog(), 'Apply').click();
  await draftBar().waitFor({ state: 'detached' });
}

test('a denial leads to a grant, and the bundle then starts', async () => {
  const { page } = app;
  await install(page, {
    'door.jar': reader('door', 'door.code'),
    'modest.jar': reader('modest', 'door.code', `${mayRead('other')}nonsense`, {
      'Import-Package': 'a.*;resolution:=optional',
    }),
  });
  expect(await stateOf('door')).toBe('RESOLVED');
  await textOf(page.getByRole('navigation').getByRole('link', { name: 'Denials' })).toContain('2');
  await visit(page, 'Denials');
  const pane = paneOf(page, 'Denial');
  await rowOf(page, 'modest').getByText('door.code').click();
  await textOf(pane).toMatch(/does not ask for it.*No grant can allow this/);
  expect(await button(pane, 'Grant').count()).toBe(0);

  await rowOf(page, 'door').getByText('door.code').click();
  await textOf(pane).toMatch(
    /"door.code" "read".*No row of the policy allows it.*upload:door.*Call chain door lacks it/,
  );
  await expectAccessible(page);
  await button(pane, 'Grant').click();
  await textOf(toasts()).toContain('Granted to door');
  expect(await stateOf('door')).toBe('ACTIVE');
  await expect.poll(() => rowsOf(page).count()).toBe(1);

  await button(page, 'May this bundle do that?').click();
  await button(dialog(), /^Bundle:/).click();
  await page.getByRole('option', { name: 'door 1.0.0' }).click();
  await dialog().getByLabel('Type').selectOption({ label: 'Service' });
  await dialog().getByLabel('Name').fill('org.osgi.service.useradmin.UserAdmin');
  await dialog().getByLabel('get').check();
  await textOf(dialog()).toContain('No, door may not');
  await expectAccessible(page);
  await dialog().getByRole('link', { name: 'Administrative services need a grant' }).click();
  await textOf(paneOf(page, 'Row')).toMatch(/^Administrative services need a grant Deny Row \d of 7/);
  await page.getByRole('grid').getByText('Granted to door').click();
  await textOf(paneOf(page, 'Row')).toContain('1 installed bundle matches: door');

  await visit(page, 'Bundles');
  await rowOf(page, 'modest').getByText('Resolved').click();
  await textOf(paneOf(page, 'Bundle')).toMatch(/1 warning in the manifest.*has a wildcard/);
  await page.getByRole('tab', { name: 'Security' }).click();
  await textOf(paneOf(page, 'Bundle')).toMatch(/not signed.*Line 2.*other Not granted.*Recent denials 1.*door\.code/);
  await expectAccessible(page);
});

test('the install dialog shows the signer, and grants what a bundle asks for before it starts', async () => {
  const { page } = app;
  const denied = await denialsSoFar();
  await drop(page, { 'rsa.jar': fixture('rsa.jar') });
  await textOf(dialog()).toMatch(/Signed by cn=Build.* Not trusted.*com\.acme.* Not granted Medium risk/i);
  await button(dialog(), 'Cancel').click();

  await visit(page, 'Certificates');
  await choose(button(page, 'Trust a certificate…'), 'notes.txt', 'no certificate');
  await textOf(toasts()).toContain('Nothing in notes.txt was trusted');
  await button(toasts(), 'Dismiss').last().click();
  await choose(button(page, 'Trust a certificate…'), 'root.pem', fixture('root.pem'));
  await textOf(dialog()).toMatch(/ACME Root.*Valid.*Issued by Itself.*SHA-256 \w\w:.*become trusted 0/i);
  expect(await app.server.call('trust.list')).toEqual([]);
  await expectAccessible(page);
  await button(dialog(), 'Trust').click();
  await textOf(paneOf(page, 'Certificate')).toMatch(/ACME Root.*No installed bundle/i);

  await drop(page, { 'rsa.jar': fixture('rsa.jar'), 'lamp.jar': reader('lamp', 'lamp.a', mayRead('lamp.a')) });
  await textOf(dialog()).toMatch(/Signed by CN=Build, OU=Lab, O=ACME, C=US Trusted/);
  await dialog().getByRole('group', { name: 'lamp.jar' }).getByLabel('Grant the 1 missing permission').check();
  await expectAccessible(page);
  await confirmInstall(dialog());
  expect([await stateOf('lamp'), await stateOf('com.acme.signed.rsa')]).toEqual(['ACTIVE', 'ACTIVE']);
  expect((await rowNames()).filter((name) => name.startsWith('Granted')).sort()).toEqual([
    'Granted to door',
    'Granted to lamp',
  ]);

  // An update keeps its location, and so its earlier grant. It does not restart until it has the new one.
  await drop(page, { 'lamp2.jar': reader('lamp', 'lamp.b', mayRead('lamp.a') + mayRead('lamp.b')) });
  await dialog().getByLabel('Start after installing').uncheck();
  await dialog().getByLabel('Grant the 1 missing permission').check();
  await confirmInstall(dialog());
  expect(await stateOf('lamp')).toBe('ACTIVE');
  expect(await denialsSoFar()).toBe(denied);

  await app.server.call('shell.run', { line: 'grant com.acme.signed.rsa --asked' });
  await drop(page, { 'bare.jar': bundle('com.acme.signed.rsa') });
  await textOf(dialog()).toMatch(/loses a trusted signer.*CN=Build.*no permissions.perm.*Inherits 1 .*com\.acme/);
  expect(await button(dialog(), 'Update 1 bundle').isDisabled()).toBe(true);
  await expectAccessible(page);
  await dialog().getByLabel('Update without that signer').check();
  expect(await button(dialog(), 'Update 1 bundle').isDisabled()).toBe(false);
  await button(dialog(), 'Cancel').click();

  // Fonts are drawn wider on some systems.
  expect(await overflowing(page.getByRole('gridcell', { name: /^\d{4}-\d\d-\d\d$/ }), 8)).toEqual([]);
  await button(paneOf(page, 'Certificate'), 'Remove…').click();
  await textOf(dialog()).toMatch(/com\.acme\.signed\.rsa 1\.0\.0 Relies on this one/);
  await expectAccessible(page);
  await button(dialog(), 'Remove').click();
  await page.getByText('No certificate is trusted').waitFor();
});

test('edits gather in a draft, by form, text, pointer and keyboard, and apply at once', async () => {
  const { page } = app;
  await install(page, {
    'lib.jar': bundle('lib', { 'Export-Package': 'acme.lib' }),
    'user.jar': bundle('user', { 'Import-Package': 'acme.lib' }),
  });
  await visit(page, 'Policy');
  await button(page, 'New row…').click();
  await dialog().getByLabel('Row name').fill('No library');
  await dialog().getByRole('radio', { name: 'Deny' }).check();
  await button(dialog(), 'Add a condition').click();
  await dialog().getByLabel('Pattern').fill('upload:user*');
  await dialog().getByLabel('Type').selectOption({ label: 'Package' });
  await dialog().getByLabel('import').check();
  await dialog().getByLabel('Name', { exact: true }).fill('(broken');
  await textOf(dialog()).toContain('Permission 1 is not complete or valid');
  await dialog().getByLabel('Name', { exact: true }).fill('acme.lib');
  await expectAccessible(page);
  await button(dialog(), 'Add to the draft').click();
  await textOf(draftBar()).toMatch(/1 change in the draft It breaks 1 installed bundle/);

  const place = (await rowNames()).indexOf('Bundles may wire');
  await rowOf(page, 'No library').locator('[draggable]').dragTo(rowOf(page, 'Bundles may wire'));
  await textOf(paneOf(page, 'Row')).toContain(`Row ${place + 2} of`);
  await page.getByRole('grid').press('Alt+ArrowUp');
  await textOf(paneOf(page, 'Row')).toContain(`Row ${place + 1} of`);
  await expectAccessible(page);

  await view('Text');
  const text = page.getByLabel('Policy text');
  const written = await text.inputValue();
  await text.fill(`# A comment\nallow { oops }\n${written}`);
  await textOf(page.getByRole('group', { name: 'Remarks' })).toMatch(/Line 2 expected/);
  expect(await button(draftBar(), 'Review and apply…').isDisabled()).toBe(true);
  await expectAccessible(page);
  await text.fill(written.replace('"No library"', '"Not for user"'));
  await view('Table');
  await rowOf(page, 'Not for user').waitFor();

  await app.server.call('shell.run', { line: `policy add 'allow { ${mayRead('x').trim()} } "Theirs"'` });
  await textOf(page.getByRole('main')).toMatch(/changed since you began this draft.*Theirs new/);
  await button(page, 'Keep my draft').click();
  expect(await stateOf('user')).not.toBe('INSTALLED');
  await apply(/Not for user new.*Theirs removed.*1 bundle will stop resolving user/);
  await expect.poll(() => stateOf('user')).toBe('INSTALLED');
  expect((await rowNames())[place]).toBe('Not for user');
});

test('a policy is exported, reset and imported again, and a bad or empty file changes nothing', async () => {
  const { page } = app;
  await visit(page, 'Policy');
  const before = await rowNames();
  const download = page.waitForEvent('download');
  await (await menuItem('Export')).click();
  const exported = readFileSync(await (await download).path());

  await choose(await menuItem('Import…'), 'empty.policy', '# nothing');
  await textOf(dialog()).toContain('lifts every restriction');
  await button(dialog(), 'Cancel').click();
  await choose(await menuItem('Import…'), 'bad.policy', '\nallow {');
  await textOf(toasts()).toMatch(/bad.policy was not imported Line 2/);
  await button(toasts(), 'Dismiss').last().click();
  expect(await draftBar().count()).toBe(0);

  await view('Text');
  await page.getByLabel('Policy text').fill('');
  await button(draftBar(), 'Review and apply…').click();
  await textOf(dialog()).toMatch(/lifts every restriction.*now resolve/);
  expect(await button(dialog(), 'Apply the empty policy').isDisabled()).toBe(true);
  await dialog().getByLabel('I mean to leave it empty').check();
  expect(await button(dialog(), 'Apply the empty policy').isDisabled()).toBe(false);
  await button(dialog(), 'Keep editing').click();
  await button(draftBar(), 'Discard').click();

  await view('Permission Admin');
  await button(page, 'New entry…').click();
  await dialog().getByLabel('Location', { exact: true }).fill('upload:door.jar');
  await dialog().getByLabel('Name').fill('/data/-');
  await dialog().getByLabel('read', { exact: true }).check();
  await expectAccessible(page);
  await button(dialog(), 'Save and apply').click();
  await textOf(page.getByRole('main')).toMatch(/upload:door.jar door Overrides the table.*Read files under \/data/);
  await button(page, 'Edit…').click();
  await button(dialog(), 'Remove permission 1').click();
  await button(dialog(), 'Save and apply').click();
  await page.getByText('No permissions.').waitFor();
  await button(page, 'Remove…').click();
  await button(dialog(), 'Remove').click();
  await page.getByText('Permission Admin has no entries').waitFor();
  await (await menuItem('Reset to the default…')).click();
  await button(dialog(), 'Reset').click();
  await page.getByText('6 rows, the default').waitFor();

  await choose(await menuItem('Import…'), 'saved.policy', exported);
  await apply(/Granted to door new/);
  expect(await rowNames()).toEqual(before);
});
