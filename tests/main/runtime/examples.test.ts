import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { temporaryFolder } from '../../support/framework';
import { startRuntime } from '../../support/runtime';
import { bundle, dp } from '../deployment/packages';

const warnings = async ({ sh }) =>
  (await sh('log')).json.filter(({ level }) => level === 'WARN' || level === 'ERROR').map(({ message }) => message);

it('runs the setup scripts once, in name order, and goes on after a line that fails', async () => {
  const home = temporaryFolder();
  const write = (path, text) => {
    mkdirSync(join(home, 'out/examples', path, '..'), { recursive: true });
    writeFileSync(join(home, 'out/examples', path), text);
  };
  write('app-9.dp', dp('app@9', [bundle('a')]));
  write('app-10.dp', dp('app@10'));
  write('more/b/META-INF/MANIFEST.MF', 'Bundle-ManifestVersion: 2\nBundle-SymbolicName: b\n');
  write('setup/20-second.txt', 'start nobody\rstart b');
  write('setup/10-first.txt', '\uFEFF# A comment\r\n\r\ninstall more/b\r\n');
  const app = await startRuntime({ home, demo: true });
  expect(await app.call('examples.load', {})).toEqual({ bundleIds: [1, 2] });
  expect((await app.call('bundles.list', {})).slice(1)).toMatchObject([
    { location: 'osgi-dp:a', state: 'ACTIVE' },
    { location: 'example:more/b', state: 'ACTIVE' },
  ]);
  expect(await warnings(app)).toEqual(['20-second.txt, line 1: There is no bundle "nobody".']);
});

it('sets the demo up without a failing line, and has a second version to try', async () => {
  const home = temporaryFolder();
  const cwd = join(import.meta.dirname, '../../..');
  execFileSync(process.execPath, ['scripts/build-examples.js', join(home, 'out/examples')], { cwd });
  const app = await startRuntime({ home, demo: true });
  expect((await warnings(app)).filter((message) => /\.txt, line/.test(message))).toEqual([]);
  expect(Object.values(await app.states())).not.toContain('INSTALLED');
  const reports = (await app.call('shell.run', { line: 'log' })).json.map(({ message }) => message).join('\n');
  expect(reports).toMatch(/^Report: boiler.temperature is .*, tank.level is /m);
  expect(reports).toMatch(/^{"report":{"boiler.temperature":"[^"]+"}}$/m);

  const [, second] = await app.call('deployments.examples', {});
  expect((await app.sh(`dp install ${JSON.stringify(second!.url)}`)).text).toBe(
    'Updated example.plant 1.0.0 -> 1.1.0.',
  );
  const { wires } = await app.call('wires.list', {});
  expect(wires.map(({ state }) => state)).toEqual(Array(7).fill('connected'));
  expect(new Set(Object.values(await app.states()))).toEqual(new Set(['ACTIVE', 'RESOLVED']));
});
