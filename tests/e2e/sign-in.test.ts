import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { button, expectAccessible, paneOf, rowOf, rowsOf, textOf, untilLive, useConsole, visit } from './console';

const opened = useConsole();
const PASSWORD = 'correct horse';

it('turns sign-in on, refuses a viewer, and shows an admin who did what', async () => {
  const { page } = opened;
  const dialog = page.getByRole('dialog');
  const received: string[] = [];
  page.on('websocket', (socket) => socket.on('framereceived', ({ payload }) => received.push(String(payload))));

  async function createUser(opener: string, name: string) {
    await button(page, opener).click();
    await dialog.getByLabel('Name').fill(name);
    await dialog.getByLabel('Password').fill(PASSWORD);
    await dialog.getByLabel('Repeat it').fill(PASSWORD);
    await page.keyboard.press('Enter');
    await rowOf(page, name).first().waitFor();
  }
  async function signIn(name: string, password = PASSWORD) {
    await page.getByLabel('Name', { exact: true }).fill(name);
    await page.getByLabel('Password').fill(password);
    await page.keyboard.press('Enter');
  }
  const reloadingBy = (act: Promise<void>) => Promise.all([page.waitForEvent('load'), act]);

  await visit(page, 'Users');
  await createUser('Create an admin…', 'ada');
  await createUser('New user…', 'vic');
  await textOf(paneOf(page, 'User or group')).toMatch(/Effective roles 1 viewer As a basic member.*mortise\.password/);
  await expectAccessible(page);
  await button(page, 'Turn sign-in on…').click();
  await reloadingBy(button(dialog, 'Turn on').click());

  await signIn('vic', 'a wrong password');
  await textOf(page.getByRole('alert')).toContain('The name or the password is wrong.');
  await expectAccessible(page);
  await signIn('vic');
  await page.getByText('This page needs the role admin').waitFor();
  await page.reload();
  await untilLive(page);
  await button(page, 'Restart the runtime').click();
  const refusal = 'This needs the role operator. Yours is viewer.';
  await textOf(page.getByLabel('Notifications')).toContain(refusal);
  await visit(page, 'Bundles');
  expect(await button(page, 'Install…').isDisabled()).toBe(true);
  expect(await button(page, 'Install…').getAttribute('title')).toBe(refusal);
  await button(page, /Signed in as vic/).click();
  await reloadingBy(page.getByRole('menuitem', { name: 'Sign out' }).click());

  await signIn('ada');
  await visit(page, 'Audit trail');
  await textOf(rowsOf(page)).toMatch(/ada Sign in.*vic Sign out.*vic Sign in.*Refused.*Turn sign-in on/);
  await button(page, 'Restart the runtime').click();
  await button(dialog, 'Restart').click();
  await textOf(rowsOf(page).first()).toContain('ada Restart the runtime Done');
  await page.getByLabel('Outcome').selectOption('refused');
  await expect.poll(() => rowsOf(page).count()).toBe(1);
  await expectAccessible(page);
  const [file] = await Promise.all([page.waitForEvent('download'), button(page, 'Export CSV').click()]);
  expect(readFileSync(await file.path(), 'utf8')).toMatch(/^\ufefftime,user,.*\n.*,vic,websocket,session.signIn,/);
  expect(received.join()).toContain('Create the user ada');
  expect(received.join()).not.toMatch(/correct horse|\$scrypt/);
});
