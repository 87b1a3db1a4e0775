import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { manifest, writeFolder } from '../support/archives';
import { makeTempFolder, removeFolder } from '../support/cli';
import {
  bundle,
  button,
  confirmInstall,
  drop,
  expectAccessible,
  install,
  paneOf,
  rowOf,
  rowsOf,
  textOf,
  untilLive,
  useConsole,
  visit,
} from './console';

const app = useConsole();

const provider = (version: string) =>
  bundle(
    'acme.provider',
    { 'Bundle-Version': version, 'Export-Package': `acme.words;version=${version}` },
    { 'acme/words/index.js': `export const word = 'word ${version}';` },
  );

const consumer = bundle(
  'acme.consumer',
  { 'Import-Package': 'acme.words;version="[1,2)"' },
  { 'activator.js': `import { word } from 'acme.words'; export function start() { console.log('got ' + word); }` },
);

async function showTab(name: string, tab: string) {
  await visit(app.page, 'Bundles');
  await rowOf(app.page, name).click();
  await app.page.getByRole('tab', { name: tab }).click();
  return app.page.getByRole('tabpanel');
}

function tempFolder() {
  const folder = makeTempFolder();
  onTestFinished(() => removeFolder(folder));
  return folder;
}

describe('the life of a provider and a consumer', () => {
  test('a first run offers the examples', async () => {
    await button(app.page, 'Load the examples').waitFor();
    await expectAccessible(app.page);
  });

  test('dropped together, they start and are wired', async () => {
    const { page } = app;
    const dialog = await drop(page, { 'consumer.jar': consumer, 'provider.jar': provider('1.0.0') });
    await textOf(dialog.getByRole('group', { name: 'consumer.jar' })).toMatch(
      /acme.consumer 1.0.0 JavaScript.*Will resolve/,
    );
    await confirmInstall(dialog);
    await textOf(rowOf(page, 'acme.provider')).toContain('Active');
    await textOf(rowOf(page, 'acme.consumer')).toContain('Active');

    const imports = await showTab('acme.consumer', 'Imports');
    await textOf(imports).toMatch(/acme.words .*from acme.provider 1.0.0/);
    await imports.getByRole('link', { name: 'acme.provider' }).click();
    await page.getByRole('tab', { name: 'Exports' }).click();
    await textOf(page.getByRole('tabpanel')).toContain('used by acme.consumer');
    await page.goBack();
    await textOf(paneOf(page, 'Bundle').getByRole('heading', { level: 2 })).toBe('acme.consumer');
  });

  test('an update that would break the consumer says so, and can be cancelled', async () => {
    const dialog = await drop(app.page, { 'provider.jar': provider('2.0.0') });
    await textOf(dialog.getByRole('region', { name: '1 bundle will stop resolving' })).toContain('acme.consumer');
    await expectAccessible(app.page);
    await dialog.getByRole('combobox').selectOption('Install side by side');
    await button(dialog, 'Install 1 bundle').click({ trial: true });
    await textOf(dialog).not.toContain('stop resolving');
    await button(dialog, 'Cancel').click();
    await textOf(rowOf(app.page, 'acme.provider')).toContain('1.0.0');
  });

  test('an update from a file previews the restart, then rewires', async () => {
    const { page } = app;
    await rowOf(page, 'acme.provider').click();
    const chooser = page.waitForEvent('filechooser');
    await button(page, 'Update…').click();
    await (
      await chooser
    ).setFiles({ name: 'new.jar', mimeType: 'application/java-archive', buffer: Buffer.from(provider('1.1.0')) });
    const dialog = page.getByRole('dialog');
    await textOf(dialog.getByRole('region', { name: /will restart/ })).toContain('acme.consumer');
    await confirmInstall(dialog);
    await textOf(await showTab('acme.consumer', 'Imports')).toContain('from acme.provider 1.1.0');
    await visit(page, 'Log');
    await rowOf(page, 'got word 1.1.0').waitFor();
  });

  test('a restart of the runtime brings the same state back', async () => {
    const { page } = app;
    await visit(page, 'Bundles');
    const before = await rowsOf(page).allInnerTexts();
    await button(page, 'Restart the runtime').click();
    await button(page.getByRole('dialog'), 'Restart').click();
    await page.getByText('The runtime restarted').waitFor();
    await untilLive(page);
    expect(await rowsOf(page).allInnerTexts()).toEqual(before);
    await textOf(await showTab('acme.consumer', 'Imports')).toContain('from acme.provider 1.1.0');
  });

  test('entries show as a tree with their text', async () => {
    const entries = await showTab('acme.provider', 'Entries');
    await button(entries, 'index.js').click();
    await textOf(entries).toContain(`acme/words index.js export const word = 'word 1.1.0';`);
  });

  test('start levels stop and start a bundle', async () => {
    const { page } = app;
    const level = (await showTab('acme.consumer', 'Overview')).getByLabel('Start level');
    await level.fill('0');
    await page.getByText('Give a whole number').waitFor();
    await level.fill('500');
    await level.press('Enter');
    await textOf(rowOf(page, 'acme.consumer')).toContain('Resolved');
    await button(page, /^Start level \d/).click();
    await page.getByLabel('Framework’s level').fill('500');
    await page.getByText('1 bundle will start').waitFor();
    await page.keyboard.press('Enter');
    await textOf(rowOf(page, 'acme.consumer')).toContain('Active');
  });

  test('rows are sorted, selected and stopped by keyboard', async () => {
    const { page } = app;
    await visit(page, 'Bundles');
    await page.keyboard.press('/');
    await page.keyboard.type('acme');
    await expect.poll(() => rowsOf(page).count()).toBe(2);
    await button(page.getByRole('grid'), 'ID').press('Enter');
    await textOf(rowsOf(page).first()).toContain('acme.provider');
    await page.getByRole('grid').focus();
    for (const key of ['Home', 'Space', 'Shift+ArrowDown']) await page.keyboard.press(key);
    await page.getByText('2 selected').waitFor();
    await button(page.getByRole('group', { name: 'Selection' }), 'Stop').press('Enter');
    await textOf(rowsOf(page)).toMatch(/Resolved.*Resolved/);
    await page.getByRole('grid').press('Escape');
    await page.getByText('2 selected').waitFor({ state: 'detached' });
  });

  test('an uninstall previews what stops resolving', async () => {
    const { page } = app;
    await rowOf(page, 'acme.provider').click();
    await page.keyboard.press('Delete');
    const dialog = page.getByRole('dialog', { name: 'Uninstall acme.provider?' });
    await textOf(dialog.getByRole('region', { name: '1 bundle will stop resolving' })).toContain('acme.consumer');
    await button(dialog, 'Uninstall').click();
    await textOf(rowsOf(page)).toMatch(/^\d+ acme.consumer.* Installed/);
    await textOf(await showTab('acme.consumer', 'Overview')).toMatch(/It does not resolve.*acme.words/);
  });
});

describe('installing', () => {
  test('one bad file does not spoil the batch', async () => {
    const dialog = await drop(app.page, {
      'cut.jar': bundle('batch.cut').subarray(0, 60),
      'good.jar': bundle('batch.good'),
      'needy.jar': bundle('batch.needy', { 'Import-Package': 'not.there' }),
      'angry.jar': bundle(
        'batch.angry',
        {},
        { 'activator.js': `export function start() { throw new Error('no fuel'); }` },
      ),
    });
    const item = (name: string) => textOf(dialog.getByRole('group', { name }));
    await item('cut.jar').toMatch(/Cannot install .+/);
    await item('needy.jar').toMatch(/Will not resolve.*not.there/);
    await button(dialog, 'Install 3 bundles').click();
    await item('good.jar').toContain('Started');
    await item('angry.jar').toMatch(/Did not start.*no fuel/);
    await item('needy.jar').toContain('Does not resolve');
    await item('cut.jar').toContain('Not installed');
    await dialog.getByRole('link', { name: 'batch.angry' }).click();
    await textOf(paneOf(app.page, 'Bundle')).toContain('no fuel');
    expect(await dialog.count()).toBe(0);
  });

  test('a dropped folder installs, and so does a picked one', async () => {
    const { page } = app;
    const root = tempFolder();
    const many = Object.fromEntries(Array.from({ length: 120 }, (_, index) => [`data/${index}.txt`, 'x']));
    const dropped = writeFolder(join(root, 'dropped'), {
      'META-INF/MANIFEST.MF': manifest({ 'Bundle-SymbolicName': 'folder.dropped' }),
      ...many,
    });
    const picked = writeFolder(join(root, 'picked'), {
      'package.json': '{"name":"folder-picked","version":"2.0.0"}',
      'index.js': '',
    });

    const devtools = await page.context().newCDPSession(page);
    const drag = { x: 400, y: 300, data: { items: [], files: [dropped], dragOperationsMask: 1 } };
    await devtools.send('Input.dispatchDragEvent', { type: 'dragEnter', ...drag });
    await page.getByText('Drop to review and install').waitFor();
    for (const type of ['dragOver', 'drop'] as const) await devtools.send('Input.dispatchDragEvent', { type, ...drag });
    const chooser = page.waitForEvent('filechooser');
    await button(page, 'Choose a folder…').click();
    await (await chooser).setFiles(picked);
    await button(page, 'Install 2 bundles').click();
    await button(page, 'Done').click();

    await textOf(rowOf(page, 'folder-picked')).toContain('2.0.0');
    const entries = await showTab('folder.dropped', 'Entries');
    await button(entries, 'data').click();
    await button(entries, 'Show 20 more').waitFor();
  });

  test('a URL installs, and a missing one says why', async () => {
    const { page } = app;
    const server = createServer(({ url }, response) =>
      url === '/a.jar' ? response.end(bundle('from.url')) : response.writeHead(404).end(),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    await button(page, 'Install…').click();
    for (const url of [`${origin}/a.jar`, `${origin}/gone.jar`, 'a.jar']) {
      await page.getByLabel('URL').fill(url);
      await page.keyboard.press('Enter');
    }
    await textOf(page.getByRole('dialog')).toMatch(/Give a whole URL.*Will resolve.*404/);
    await confirmInstall(page.getByRole('dialog'));
    await rowOf(page, 'from.url').waitFor();
  });

  test('a transfer that has only `files` is taken too', async () => {
    await app.page.evaluate(
      (bytes) => {
        const dataTransfer = { files: [new File([new Uint8Array(bytes)], 'bare.jar')] };
        document.body.dispatchEvent(Object.assign(new Event('drop', { bubbles: true }), { dataTransfer }));
      },
      [...bundle('from.bare')],
    );
    await confirmInstall(app.page.getByRole('dialog'));
    await rowOf(app.page, 'from.bare').waitFor();
  });

  test('markup in a name, a header, a service, a log line or a region stays text', async () => {
    const { page } = app;
    const markup = '<img src=x class=injected><b>bold</b>';
    const code = `export function start(context) { console.log('${markup}'); context.registerService('marked.Service', {}, { note: '${markup}' }); }`;
    await install(page, {
      [`${markup}.jar`]: bundle('marked.up', { 'Bundle-Name': markup }, { 'activator.js': code }),
    });
    const views = [
      () => showTab('marked.up', 'Overview'),
      () => showTab('marked.up', 'Headers'),
      () => visit(page, 'Services'),
      () => visit(page, 'Log'),
    ];
    for (const show of views) {
      await show();
      await textOf(page.getByRole('main')).toContain(markup);
      expect(await page.locator('.injected, main b').count()).toBe(0);
    }
    await app.server.call('shell.run', { line: 'region add <b>bold</b>' });
    await visit(page, 'Regions');
    await textOf(page.getByRole('main')).toContain('<b>bold</b>');
  });
});
