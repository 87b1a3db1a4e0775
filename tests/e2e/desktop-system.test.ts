// The desktop as the operating system sees it: files to open, later launches, menus, the window's place, and quitting.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { writeFolder } from '../support/archives';
import { serve } from '../support/cli';
import { type Desktop, electronObstacle, openDesktop } from '../support/electron';
import { bundleJar, temporaryFolder } from '../support/framework';

async function open(args: string[], profile?: string) {
  const desktop = await openDesktop(args, profile);
  onTestFinished(() => desktop.close());
  return desktop;
}

const choose = ({ app }: Desktop, id: string) =>
  app.evaluate(({ Menu }, item) => void Menu.getApplicationMenu()!.getMenuItemById(item)!.click(), id);

const boundsOf = ({ app }: Desktop) =>
  app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0]!.getBounds());

it.skipIf(electronObstacle)(
  'takes files from its launch, a later one, macOS and its menu',
  { timeout: 120_000 },
  async () => {
    const names = ['first', 'second', 'third', 'fourth'];
    const folder = writeFolder(
      temporaryFolder(),
      Object.fromEntries(names.map((name) => [`${name} #é.jar`, bundleJar(`com.acme.${name}`)])),
    );
    const [first, , third, fourth] = names.map((name) => join(folder, `${name} #é.jar`));
    const server = await serve();
    onTestFinished(async () => void (await server.stop()));
    const desktop = await open([`--connect=${server.url}`, first!]);
    const { app, page } = desktop;
    await page.getByRole('button', { name: 'Install 1 bundle' }).waitFor();

    await app.evaluate(({ dialog }, path) => {
      dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [path] });
      dialog.showMessageBox = async ({ detail }) => Object.assign(globalThis, { detail });
    }, fourth!);
    expect(await desktop.launchAgain([`--storage=${folder}`, 'elsewhere.jar'])).toBe(0);
    await expect.poll(() => app.evaluate(() => globalThis.detail)).toContain(folder);
    expect(await desktop.launchAgain(['second #é.jar', 'missing.jar'], folder)).toBe(0);
    await app.evaluate(({ app }, path) => void app.emit('open-file', { preventDefault() {} }, path), third);
    await choose(desktop, 'install');
    await page.getByText(/cannot be read.*missing\.jar/).waitFor();
    expect(await page.getByText('elsewhere.jar').count()).toBe(0);
    await page.getByRole('button', { name: 'Install 4 bundles' }).click();
    await page.getByRole('button', { name: 'Done' }).click();
    expect(await server.call('bundles.list')).toHaveLength(5);

    await choose(desktop, 'page:services');
    await expect.poll(() => page.title()).toBe('Services · Mortise');
    await choose(desktop, 'palette');
    await page.getByRole('dialog').getByRole('combobox').waitFor();
    expect(desktop.errors).toEqual([]);
  },
);

it.skipIf(electronObstacle)(
  'quits cleanly, and opens where it was unless that display has gone',
  { timeout: 120_000 },
  async () => {
    const profile = temporaryFolder();
    const args = [`--storage=${temporaryFolder()}`];
    const bounds = { x: 40, y: 50, width: 950, height: 600 };
    let desktop = await open(args, profile);
    await desktop.app.evaluate(({ BrowserWindow }, to) => BrowserWindow.getAllWindows()[0]!.setBounds(to), bounds);
    await expect.poll(() => boundsOf(desktop)).toEqual(bounds);
    const child = desktop.app.process();
    child.kill('SIGTERM');
    await expect.poll(() => child.exitCode).toBe(0);

    desktop = await open(args, profile);
    expect(await boundsOf(desktop)).toEqual(bounds);
    await desktop.close();

    const file = join(profile, 'window.json');
    writeFileSync(file, readFileSync(file, 'utf8').replace('"x":40', '"x":90000'));
    desktop = await open(args, profile);
    const { x, width } = await boundsOf(desktop);
    const screen = await desktop.app.evaluate(({ screen }) => screen.getPrimaryDisplay().workArea);
    expect(x).toBe(screen.x + Math.floor((screen.width - width) / 2));
  },
);
