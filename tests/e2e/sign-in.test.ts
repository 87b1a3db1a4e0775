import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import {
  bundle,
  button,
  drop,
  expectAccessible,
  install,
  overflowing,
  paneOf,
  rowOf,
  rowsOf,
  textOf,
  untilLive,
  useConsole,
  visit,
} from './console';

const opened = useConsole({ args: ['serve', '--port', '0', '--watchdog', '2'] });
const PASSWORD = 'correct horse';

const dialog = () => opened.page.getByRole('dialog');
const received: string[] = [];

async function createUser(opener: string, name: string) {
  const { page } = opened;
  await button(page, opener).click();
  await dialog().getByLabel('Name').fill(name);
  await dialog().getByLabel('Password').fill(PASSWORD);
  await dialog().getByLabel('Repeat it').fill(PASSWORD);
  await page.keyboard.press('Enter');
  await rowOf(page, name).first().waitFor();
}
async function signIn(name: string, password = PASSWORD) {
  const { page } = opened;
  await page.getByLabel('Name', { exact: true }).fill(name);
  await page.getByLabel('Password').fill(password);
  await page.keyboard.press('Enter');
}
const reloadingBy = (act: Promise<void>) => Promise.all([opened.page.waitForEvent('load'), act]);

const asks = { 'OSGI-INF/permissions.perm': '(java.util.PropertyPermission "code" "read")' };
const door = bundle('door', {}, { ...asks, 'activator.js': "export const start = (c) => c.getProperty('code');" });

async function expectSecurityReadOnly(role: string) {
  const { page } = opened;
  const refusal = `This needs the role admin. Yours is ${role}.`;
  await visit(page, 'Policy');
  expect(await button(page, 'New row…').getAttribute('title')).toBe(refusal);
  await rowOf(page, 'Bundles may wire').click();
  await page.keyboard.press('Delete');
  await textOf(paneOf(page, 'Row')).toContain('Row 4 of 6');
  expect(await button(paneOf(page, 'Row'), 'Edit…').or(page.locator('[draggable=true]')).count()).toBe(0);
  await page.getByRole('radio', { name: 'Text' }).check();
  expect(await page.getByLabel('Policy text').isEditable()).toBe(false);
  await page.getByRole('radio', { name: 'Permission Admin' }).check();
  expect(await button(page, 'New entry…').getAttribute('title')).toBe(refusal);
  await visit(page, 'Certificates');
  expect(await button(page, 'Trust a certificate…').getAttribute('title')).toBe(refusal);
  await visit(page, 'Denials');
  await rowOf(page, 'door').getByText('code').click();
  await textOf(paneOf(page, 'Denial')).toContain('An admin can grant this.');
}
async function signOut(name: string) {
  const { page } = opened;
  await button(page, new RegExp(`Signed in as ${name}`)).click();
  await reloadingBy(page.getByRole('menuitem', { name: 'Sign out' }).click());
}

it('flags a bundle that spins', async () => {
  const { page } = opened;
  await install(page, {
    'spinner.jar': bundle(
      'spinner',
      {},
      { 'activator.js': 'export function start() { setTimeout(() => { for (;;); }, 300); }' },
    ),
  });
  await rowOf(page, 'spinner').getByText('quarantined').click();
  await textOf(paneOf(page, 'Bundle')).toMatch(/Quarantined.*It is quarantined/);
});

it('turns sign-in on', async () => {
  const { page } = opened;
  page.on('websocket', (socket) => socket.on('framereceived', ({ payload }) => received.push(String(payload))));
  await install(page, { 'door.jar': door });

  await visit(page, 'Users');
  await createUser('Create an admin…', 'ada');
  await createUser('New user…', 'vic');
  await textOf(paneOf(page, 'User or group')).toMatch(/Effective roles 1 viewer As a basic member.*mortise\.password/);
  await expectAccessible(page);
  await opened.server.call('users.create', { name: 'otto', kind: 'user', password: PASSWORD, groups: ['operator'] });
  await button(page, 'Turn sign-in on…').click();
  await reloadingBy(button(dialog(), 'Turn on').click());
});

it('offers a viewer and an operator only what they may do', async () => {
  const { page } = opened;
  await signIn('vic', 'a wrong password');
  await textOf(page.getByRole('alert')).toContain('The name or the password is wrong.');
  await expectAccessible(page);
  await signIn('vic');
  await page.getByText('This page needs the role admin').waitFor();
  await page.reload();
  await untilLive(page);
  expect(await button(page, 'Restart the runtime').isDisabled()).toBe(true);
  await button(page, 'Restart the runtime').press('Enter');
  const refusal = 'This needs the role operator. Yours is viewer.';
  await textOf(page.getByLabel('Notifications')).toContain(refusal);
  await visit(page, 'Bundles');
  expect(await button(page, 'Install…').isDisabled()).toBe(true);
  expect(await button(page, 'Install…').getAttribute('title')).toBe(refusal);
  await expectSecurityReadOnly('viewer');
  await signOut('vic');

  await signIn('otto');
  await expectSecurityReadOnly('operator');
  await drop(page, { 'gate.jar': bundle('gate', {}, asks) });
  await textOf(dialog()).toMatch(/Will resolve.*Not granted.*Only an admin can grant what is missing/);
  await button(dialog(), 'Cancel').click();
  await signOut('otto');
});

it('shows an admin who did what', async () => {
  const { page } = opened;
  await signIn('ada');
  await page.setViewportSize({ width: 1024, height: 800 });
  await button(page, /^Restarted: /).waitFor();
  expect(await overflowing(button(page, /^(Terminal|Signed in as.*)$/))).toEqual([]);
  await visit(page, 'Audit trail');
  await textOf(rowsOf(page)).toMatch(/ada Sign in.*vic Sign out.*vic Sign in.*Refused.*Turn sign-in on/);
  await button(page, 'Restart the runtime').click();
  await button(dialog(), 'Restart').click();
  await textOf(rowsOf(page).first()).toContain('ada Restart the runtime Done');
  await page.getByLabel('Outcome').selectOption('refused');
  await expect.poll(() => rowsOf(page).count()).toBe(1);
  await expectAccessible(page);
  const [file] = await Promise.all([page.waitForEvent('download'), button(page, 'Export CSV').click()]);
  expect(readFileSync(await file.path(), 'utf8')).toMatch(/^\ufefftime,user,.*\n.*,vic,websocket,session.signIn,/);
  expect(received.join()).toContain('Create the user ada');
  expect(received.join()).not.toMatch(/correct horse|\$scrypt/);
});
