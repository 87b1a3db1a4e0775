import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  bundle,
  button,
  expectAccessible,
  focusOf,
  install,
  paneOf,
  rowOf,
  textOf,
  useConsole,
  visit,
} from './console';

const app = useConsole();
const shell = (line: string) => app.server.call('shell.run', { line });

const ACTIVATOR = `
  import { ConfigurationException, EventAdmin, EventHandler, ManagedService, ManagedServiceFactory } from 'mortise';
  export function start(context) {
    const events = context.getService(context.getServiceReference(EventAdmin));
    context.registerService(ManagedService, { updated(given) {
      if (given?.speed > 9) throw new ConfigurationException('speed', 'must be at most 9');
    } }, { 'service.pid': 'pump' });
    context.registerService(ManagedServiceFactory, { updated() {}, deleted() {} }, { 'service.pid': 'valve' });
    context.registerService(EventHandler, { handleEvent({ properties: { count } }) {
      if (typeof count !== 'number') throw new Error('no count');
      for (let n = 1; n <= count; n++) events.postEvent({ topic: 'pump/TICK', properties: { n, note: '<b>text</b>' } });
    } }, { 'event.topics': 'pump/RUN' });
  }`;

test('an operator configures a bundle, and watches and sends its events', async () => {
  const { page } = app;
  const dialog = page.getByRole('dialog');
  const field = (name: string) => dialog.getByLabel(name, { exact: true });
  const pane = paneOf(page, 'Configuration');
  await install(page, { 'pump.jar': bundle('acme.pump', {}, { 'activator.js': ACTIVATOR }) });
  await visit(page, 'Configurations');
  await textOf(rowOf(page, 'pump')).toContain('Awaited');

  // The editor checks types, and then shows what the bundle objects to.
  await rowOf(page, 'pump').getByText('Awaited').click();
  await button(pane, 'Configure…').click();
  await field('Key 1').fill('speed');
  await field('Type of speed').selectOption('Number');
  await field('Value of speed').fill('fast');
  await button(dialog, 'Add a property').click();
  await page.keyboard.type('password');
  await field('Value of password').fill('hunter2');
  await page.keyboard.press('Enter');
  await textOf(dialog).toContain('Enter a number');
  await field('Value of speed').fill('12');
  await button(dialog, 'Create').click();
  await textOf(dialog).toMatch(/acme.pump refused it.*must be at most 9/);
  await expectAccessible(page);
  await field('Value of speed').fill('3');
  await button(dialog, 'Save').click();
  await textOf(pane).toMatch(/Applied.*password •+/);

  // A change by someone else is not overwritten unasked, and the secret outlasts the edit.
  await button(pane, 'Edit…').click();
  await shell('config set pump speed=4');
  await textOf(dialog).toContain('changed while you were editing');
  expect(await button(dialog, 'Save').isDisabled()).toBe(true);
  await button(dialog, 'Load theirs').click();
  expect(await field('Value of speed').inputValue()).toBe('4');
  await field('Value of speed').fill('5');
  await button(dialog, 'Save').click();
  await textOf(pane).toContain('speed 5');
  await button(pane, 'Show secrets').click();
  await textOf(pane).toContain('hunter2');
  await expectAccessible(page);

  // A factory's configuration is exported, deleted and imported again.
  await rowOf(page, 'valve').getByText('Factory').click();
  await button(pane, 'Add a configuration…').click();
  await field('Name').fill('inlet');
  await button(dialog, 'Create').click();
  await textOf(rowOf(page, 'valve~inlet')).toContain('Applied');
  await button(page, 'Export…').click();
  const [download] = await Promise.all([page.waitForEvent('download'), button(dialog, 'Export').click()]);
  const buffer = readFileSync(await download.path());
  expect(String(buffer)).not.toContain('hunter2');
  await button(pane, 'Delete').press('Enter');
  await textOf(dialog).toContain('taken from acme.pump');
  await button(dialog, 'Delete').press('Enter');
  await rowOf(page, 'valve~inlet').waitFor({ state: 'detached' });
  // The button that opened the dialog has gone, so its neighbour takes the focus.
  await focusOf(page).toBe('Close the pane');
  await page
    .getByLabel('Configuration files')
    .setInputFiles({ name: 'all.json', mimeType: 'application/json', buffer });
  await textOf(dialog).toContain('pump unchanged valve~inlet new');
  await button(dialog, 'Import').click();
  await textOf(rowOf(page, 'valve~inlet')).toContain('Applied');

  await visit(page, 'Events');
  await page.getByLabel('Topics').fill('pump/*');
  await page.getByLabel('Filter').fill('(n>=');
  await textOf(page.getByRole('main')).toContain('Invalid filter');
  await page.getByLabel('Filter').fill('(n>=2)');
  await page.getByText('Waiting for events').waitFor();
  await button(page, 'Send…').click();
  await field('Topic').fill('pump/RUN');
  await field('Key 1').fill('count');
  await field('Type of count').selectOption('Number');
  await field('Value of count').fill('301');
  await expectAccessible(page);
  await button(dialog, 'Send').click();
  await textOf(page.getByRole('main')).toMatch(/100 events.*200 events came too fast/);
  await page.getByText('n=301,').click();
  await textOf(paneOf(page, 'Event')).toContain('note <b>text</b>');
  await shell('event send pump/RUN count:Integer=3');
  await button(page, 'Follow (2 new)').waitFor();
  await expectAccessible(page);

  await page.getByText('Handlers', { exact: true }).click();
  await textOf(rowOf(page, 'acme.pump')).toContain('Listening');
  await shell('event send pump/RUN');
  await page.getByText('Failing').click();
  await textOf(paneOf(page, 'Handler')).toContain('failed on pump/RUN: no count');
  await expectAccessible(page);

  await visit(page, 'Log');
  await button(page, 'Levels…').click();
  await field('Bundle').selectOption('acme.pump');
  await button(dialog, 'Set').click();
  await field('Level of acme.pump, All loggers').selectOption('Warn');
  await expect.poll(async () => (await shell('log level')).json).toEqual([{ bundle: 'acme.pump', level: 'WARN' }]);
  await expectAccessible(page);
}, 180_000);
