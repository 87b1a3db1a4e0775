import type { Locator } from 'playwright';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { makeTempFolder, removeFolder, serve } from '../support/cli';
import { bundle, button, expectAccessible, install, paneOf, rowOf, textOf, useConsole, visit } from './console';

const storage = makeTempFolder();
afterAll(() => removeFolder(storage));
const app = useConsole({ storage });

const plant = bundle(
  'plant',
  {},
  {
    'activator.js': `
    import { Consumer, Producer } from 'mortise';
    export function start(context) {
      let [wires, count] = [[], 0];
      context.registerService(Producer, { polled: () => -1, consumersConnected: (all) => (wires = all) },
        { 'service.pid': 'counter', 'wireadmin.producer.flavors': ['number'] });
      for (const [pid, flavor] of [['display', 'number'], ['printer', 'string']])
        context.registerService(Consumer, { updated() {} }, { 'service.pid': pid, 'wireadmin.consumer.flavors': [flavor] });
      setInterval(() => wires.forEach((wire) => wire.update(++count)), 100);
    }`,
  },
);

const node = (pid: string) => app.page.getByRole('group', { name: `${pid}: ` });
const wire = (pid: string) => app.page.getByRole('button', { name: `${pid} from` });
const placeOf = (pid: string) => node(pid).evaluate((element) => element.style.transform);

async function drag(from: Locator, to: { x: number; y: number }) {
  const { mouse } = app.page;
  await from.hover();
  await mouse.down();
  await mouse.move(to.x, to.y, { steps: 5 });
  await mouse.up();
}

test('an operator draws a wire, sees values flow, edits it, and finds it all again after a restart', async () => {
  const { page } = app;
  const pane = paneOf(page, 'Wire');
  await visit(page, 'Wires');
  await page.getByText('Nothing to wire yet').waitFor();
  await install(page, { 'plant.jar': plant });
  await visit(page, 'Wires');

  await node('display').hover();
  const display = (await node('display').boundingBox())!;
  await drag(button(page, 'New wire from counter'), { x: display.x + 120, y: display.y + 20 });
  await textOf(wire('wire-1')).toMatch(/^\d+ [1-9][\d.]*\/s$/);
  await textOf(wire('wire-1')).not.toBe((await wire('wire-1').innerText()).replace(/\s+/g, ' '));

  const filter = pane.getByRole('textbox', { name: 'Filter' });
  await filter.fill('(wirevalue.current>=');
  await pane.getByText('Invalid filter').waitFor();
  await filter.fill('(wirevalue.curent>=1)');
  await pane.getByText('A wire has no wirevalue.curent').waitFor();
  await pane.getByLabel('Deliver').selectOption({ label: 'Changes of at least…' });
  await pane.getByLabel('Amount').fill('5');
  await page.keyboard.press('Enter');
  await textOf(pane).toMatch(/Filtered out \d/);
  await pane.getByLabel('Name of a new property').fill('unit');
  await pane.getByLabel('Value of a new property').fill('bar');
  await page.keyboard.press('Enter');
  await pane.getByLabel('Value of unit').fill('kPa');
  await button(pane, 'Poll now').click();
  await page.getByText('counter answered -1').waitFor();
  await expectAccessible(page);

  // By keyboard alone: a wire whose flavors differ, deleted and brought back, and a move.
  await button(page, 'New wire from counter').press('Enter');
  await page.getByRole('dialog').waitFor();
  await page.keyboard.type('printer');
  await page.keyboard.press('Enter');
  await textOf(pane).toMatch(/the producer offers number, and the consumer takes string/);
  await wire('wire-2').press('Delete');
  await page.getByText('Deleted wire-2').waitFor();
  await wire('wire-2').waitFor({ state: 'detached' });
  await page.keyboard.press('Control+z');
  await textOf(wire('wire-2')).toBe('Mismatch');
  const before = await placeOf('printer');
  await node('printer').press('Enter');
  await textOf(paneOf(page, 'Producer or consumer')).toMatch(/Flavors string.*From counter/);
  await node('printer').press('ArrowDown');
  await expect.poll(() => placeOf('printer')).not.toBe(before);
  await button(page, 'Undo: move nodes').click();
  await expect.poll(() => placeOf('printer')).toBe(before);

  const tidied = await placeOf('counter');
  const counter = (await node('counter').boundingBox())!;
  await drag(node('counter'), { x: counter.x + 100, y: counter.y + 160 });
  await button(page, 'Undo: move nodes').waitFor();
  const moved = await placeOf('counter');
  expect(moved).not.toBe(tidied);

  await page.goto('about:blank');
  await app.server.stop();
  const server = await serve({ storage });
  onTestFinished(async () => {
    await page.goto('about:blank');
    await server.stop();
  });
  await page.goto(server.url);
  await visit(page, 'Wires');
  await wire('wire-1').click();
  expect(await placeOf('counter')).toBe(moved);
  expect(await filter.inputValue()).toBe('(wirevalue.delta.absolute>=5)');
  expect(await pane.getByLabel('Value of unit').inputValue()).toBe('kPa');
  await textOf(wire('wire-1')).toMatch(/^\d+ /);

  await button(page, 'Tidy').click();
  await expect.poll(() => placeOf('counter')).not.toBe(moved);
  await server.call('shell.run', { line: 'stop plant' });
  await textOf(wire('wire-1')).toBe('No producer');
  await textOf(node('counter')).toMatch(/Not registered/);
  await page.getByText('Table', { exact: true }).click();
  await textOf(rowOf(page, 'wire-2')).toMatch(/Not connected/);
  await expectAccessible(page);
}, 180_000);
