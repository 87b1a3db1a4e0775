import { expect, it } from 'vitest';
import { bundle, button, expectAccessible, install, paneOf, textOf, untilLive, useConsole } from './console';

const app = useConsole();

it('runs, completes and recalls shell lines in the terminal pane', async () => {
  const { page } = app;
  const pane = paneOf(page, 'Terminal');
  const [field, output] = [pane.getByRole('textbox'), pane.getByRole('log')];
  const focused = () => page.locator('[aria-label="Shell line"]:focus').waitFor();
  const value = () => expect.poll(() => field.inputValue());
  async function run(line: string) {
    await field.fill(line);
    await field.press('Enter');
  }
  const source = 'export const start = () => console.log("<b>bold</b>");';
  await install(page, { 'a.jar': bundle('com.acme.tank', {}, { 'activator.js': source }) });

  await page.keyboard.press('Control+`');
  await focused();
  await page.keyboard.type('st');
  await page.keyboard.press('Tab');
  await textOf(pane.getByRole('listitem')).toBe('start stop');
  await page.keyboard.type('op com');
  await page.keyboard.press('Tab');
  await value().toBe('stop com.acme.tank ');
  await page.keyboard.press('Enter');
  await textOf(output).toContain('com.acme.tank 1.0.0 [1] is RESOLVED');

  await run('start 1\nlog -b 1\nstrt 1\nwhoami');
  await textOf(output).toMatch(/<b>bold<\/b>.*There is no command "strt". Did you mean start\?.*commands\.$/);
  await run('user add ann --password sesame-street');
  await textOf(output).toContain('user add *** Created the user ann');
  await run('user passwd ann');
  await page.getByRole('dialog', { name: 'Set the password of ann' }).waitFor();
  await page.keyboard.type('open-sesame');
  await page.keyboard.press('Tab');
  await page.keyboard.type('open-sesame\n');
  await textOf(output).toContain('Set the password of ann.');
  await focused();
  await run('user passwd ann');
  await page.getByRole('dialog').press('Escape');
  await textOf(output).toContain('The password is unchanged.');
  expect(await page.evaluate(() => Object.keys(localStorage))).toContain('mortise.terminal.history.default');
  expect(await page.evaluate(() => JSON.stringify(localStorage) + document.body.innerText)).not.toContain('sesame');
  await expectAccessible(page);

  const height = async () => (await pane.boundingBox())!.height;
  const before = await height();
  await pane.getByRole('separator').hover();
  await page.mouse.down();
  await page.mouse.move(600, 300);
  await page.mouse.up();
  await pane.getByRole('separator').press('ArrowUp');
  const after = await height();
  expect(after).toBeGreaterThan(before + 150);

  await page.reload();
  await untilLive(page);
  await button(page, 'Terminal').click();
  await focused();
  expect(await height()).toBe(after);
  await page.keyboard.type('draft');
  await page.keyboard.press('ArrowUp');
  await value().toBe('strt 1');
  await page.keyboard.press('ArrowDown');
  await value().toBe('draft');
  await page.keyboard.press('Escape');
  await pane.waitFor({ state: 'detached' });

  await page.keyboard.press('Control+k');
  await page.keyboard.type('open the terminal');
  await page.keyboard.press('Enter');
  await focused();
  await run('help');
  await textOf(output).toContain('wire … list, show');
  await page.keyboard.press('Control+l');
  await textOf(output).toBe('');
});
