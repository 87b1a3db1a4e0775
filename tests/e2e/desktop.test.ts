import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { BRIDGE } from '../../src/contract/transport/link';
import { jar, writeFolder } from '../support/archives';
import { HOME, makeTempFolder, removeFolder, serve, type Served } from '../support/cli';
import { electronObstacle, openDesktop, type Desktop } from '../support/electron';

describe('the desktop, attached to a server', () => {
  let folder: string;
  let server: Served;
  let desktop: Desktop;

  beforeAll(async () => {
    if (electronObstacle) return console.warn(`The desktop is not tested, since ${electronObstacle}.`);
    folder = makeTempFolder();
    server = await serve();
    desktop = await openDesktop([`--connect=${server.url}`]);
    await desktop.page.getByRole('navigation', { name: 'Pages' }).waitFor();
  });

  beforeEach(({ skip }) => skip(electronObstacle !== undefined, electronObstacle));

  afterAll(async () => {
    await desktop?.close();
    await server?.stop();
    if (folder) removeFolder(folder);
  });

  it('installs and starts a file that is dropped on the window', async () => {
    const { page, errors } = desktop;
    const headers = { 'Bundle-SymbolicName': 'com.acme.dropped', 'Bundle-Activator': 'activator.js' };
    writeFolder(folder, { 'dropped.jar': jar(headers, { 'activator.js': 'export function start() {}' }) });
    const input = await page.context().newCDPSession(page);
    const data = { items: [], files: [join(folder, 'dropped.jar')], dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
      await input.send('Input.dispatchDragEvent', { type, x: 600, y: 400, data });
    }
    await page.getByRole('button', { name: 'Install 1 bundle' }).click();
    await page.getByRole('button', { name: 'Done' }).click();
    await page
      .getByRole('row')
      .filter({ hasText: 'com.acme.dropped' })
      .filter({ hasText: /active/i })
      .waitFor();
    expect(await server.call('bundles.list')).toMatchObject([
      { id: 0 },
      { label: 'com.acme.dropped', state: 'ACTIVE' },
    ]);
    expect(errors).toEqual([]);
  });

  it('isolates the page from Node and from the token', async () => {
    const preferences = await desktop.app.evaluate(({ webContents }) =>
      webContents.getAllWebContents().map((contents) => contents.getLastWebPreferences()),
    );
    expect(preferences).toMatchObject([{ contextIsolation: true, sandbox: true, nodeIntegration: false }]);
    const seen = await desktop.page.evaluate(() => ({
      globals: ['require', 'process', 'ipcRenderer'].filter((name) => name in window),
      kept: JSON.stringify([location.href, sessionStorage, localStorage]),
    }));
    expect(seen).toEqual({ globals: [], kept: expect.not.stringContaining(server.token) });
  });

  it('runs no inline script and fetches nothing from elsewhere', async () => {
    const violated = await desktop.page.evaluate(async (origin) => {
      const violation = (act: () => unknown) =>
        new Promise((resolve) => {
          addEventListener('securitypolicyviolation', (event) => resolve(event.effectiveDirective), { once: true });
          act();
        });
      const script = Object.assign(document.createElement('script'), { text: 'window.ran = true' });
      return [await violation(() => document.head.append(script)), await violation(() => fetch(origin).catch(String))];
    }, server.origin);
    expect(violated).toEqual(['script-src-elem', 'connect-src']);
  });

  it('permits notifications, and no other request', async () => {
    const states = await desktop.page.evaluate(() =>
      Promise.all(
        ['notifications', 'camera', 'geolocation', 'clipboard-read'].map(
          async (name) => (await navigator.permissions.query({ name })).state,
        ),
      ),
    );
    expect(states).toEqual(['granted', 'denied', 'denied', 'denied']);
  });

  it("opens a link for the console's page, and for no other", async () => {
    const links = await desktop.app.evaluate(
      async ({ BrowserWindow, ipcMain }, { preload, bridge }) => {
        const dial = `new Promise((resolve) => ${bridge}({ state: (state) => resolve((window.link = state)) }))`;
        const [own] = BrowserWindow.getAllWindows();
        const foreign = new BrowserWindow({ show: false, webPreferences: { preload } });
        await foreign.loadURL('data:text/html,foreign');
        const asked = new Promise((resolve) => ipcMain.once('mortise:dial', resolve));
        void foreign.webContents.executeJavaScript(dial);
        await asked;
        // The later request is answered, so the earlier one would have been.
        const states = [
          await own!.webContents.executeJavaScript(dial),
          await foreign.webContents.executeJavaScript('String(window.link)'),
        ];
        foreign.destroy();
        return states;
      },
      { preload: join(HOME, 'out', 'preload', 'index.cjs'), bridge: BRIDGE },
    );
    expect(links).toEqual(['open', 'undefined']);
  });

  it('opens no other window and goes to no other page', async () => {
    expect(await desktop.page.evaluate((origin) => window.open(origin), server.origin)).toBeNull();
    const prevented = await desktop.app.evaluate(({ BrowserWindow }, origin) => {
      const { webContents } = BrowserWindow.getAllWindows()[0]!;
      void webContents.executeJavaScript(`location.href = '${origin}'`);
      return new Promise((resolve) => webContents.once('will-navigate', (event) => resolve(event.defaultPrevented)));
    }, server.origin);
    expect(prevented).toBe(true);
  });
});

it.skipIf(electronObstacle)('runs a runtime in a process of its own, or says why this Electron cannot', async () => {
  const storage = makeTempFolder();
  const { app, page, close } = await openDesktop([`--storage=${storage}`]);
  onTestFinished(() => close().then(() => removeFolder(storage)));
  const node = Number.parseInt(await app.evaluate(() => process.versions.node));
  const shown = page.getByText(node < 22 ? `A runtime cannot run on Node ${node}` : 'Drop a bundle anywhere').first();
  await expect.poll(() => shown.isVisible()).toBe(true);
});
