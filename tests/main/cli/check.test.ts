import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { plantedUses } from '../../bench/generate.js';
import { type Files, jar, manifest, tgz, writeFolder, zip } from '../../support/archives';
import { makeTempFolder, mortise, removeFolder } from '../../support/cli';

const root = makeTempFolder();
afterAll(() => removeFolder(root));

let serial = 0;
const folderOf = (files: Files) => writeFolder(join(root, `case #${serial++} é`), files);
const named = (name: string, headers: Record<string, string> = {}) => ({ 'Bundle-SymbolicName': name, ...headers });
const framework = (name: string, core: string) =>
  jar(named(name, { 'Export-Package': `org.osgi.framework;version=${core},${name}.api` }), {
    'META-INF/services/org.osgi.framework.launch.FrameworkFactory': 'Factory',
  });

async function report(cwd: string, ...args: string[]) {
  const { code, stdout, stderr } = await mortise(['check', '--json', ...args], { cwd });
  expect(stderr).toBe('');
  const parsed = JSON.parse(stdout);
  return { code, ...parsed, states: parsed.bundles.map(({ file, state }) => `${file} ${state}`) };
}

const text = (cwd: string, ...args: string[]) => mortise(['check', ...args], { cwd });

const API = jar(named('api', { 'Export-Package': 'com.acme.api;version=1' }));
const TROUBLED = folderOf({
  'api.jar': API,
  'copy.jar': API,
  'cut.jar': API.slice(0, 60),
  'middle.jar': jar(named('middle', { 'Require-Bundle': 'gone', 'Export-Package': 'com.acme.middle' })),
  'plain.jar': zip({ 'META-INF/MANIFEST.MF': 'Manifest-Version: 1.0\n' }),
  'raw.jar': zip({ 'A.class': '' }),
  'top.jar': jar(named('top', { 'Import-Package': 'com.acme.middle,com.acme.api' })),
  'version.MF': manifest(named('version', { 'Bundle-Version': '1.0-SNAPSHOT' })),
});

describe('mortise check --json', () => {
  it('wires every form of bundle, in name order', async () => {
    const folder = folderOf({
      'b.MF': manifest(named('b', { 'Import-Package': 'com.acme.api,left-pad,loose,java.util' })),
      'a.jar': API,
      'c.tgz': tgz({ name: 'left-pad', version: '1.0.0' }, { 'index.js': '' }),
      'd/META-INF/MANIFEST.MF': manifest(named('d')),
      'e/package.json': '{ "name": "loose", "version": "1.0.0" }',
      'e/index.js': '',
      'notes.txt': '',
    });
    const { code, states, bundles, rootCauses, resolveMs } = await report(folder, '.');
    expect(states).toEqual(['a.jar', 'b.MF', 'c.tgz', 'd', 'e'].map((file) => `${file} RESOLVED`));
    expect(bundles[1].wires).toMatchObject([
      { namespace: 'osgi.wiring.package', name: 'com.acme.api', provider: 'a.jar' },
      { name: 'left-pad', provider: 'c.tgz' },
      { name: 'loose', provider: 'e' },
      { name: 'java.util', provider: 'system' },
    ]);
    expect([code, rootCauses, resolveMs > 0]).toEqual([0, [], true]);
  });

  it('gives each failure its reason, and goes on', async () => {
    const { code, bundles, rootCauses } = await report(TROUBLED, '.');
    const notBundle = [expect.stringContaining('not a bundle')];
    expect(bundles).toMatchObject([
      { file: 'api.jar', state: 'RESOLVED' },
      { file: 'copy.jar', state: 'REJECTED', reason: expect.stringContaining('already installed, from api.jar') },
      {
        file: 'cut.jar',
        state: 'REJECTED',
        reason: expect.stringMatching(/^cut.jar: The archive is truncated.*again/),
      },
      { file: 'middle.jar', state: 'INSTALLED', reason: expect.stringContaining('gone') },
      { file: 'plain.jar', state: 'RESOLVED', warnings: notBundle },
      { file: 'raw.jar', state: 'RESOLVED', warnings: notBundle },
      { file: 'top.jar', state: 'INSTALLED', reason: expect.stringContaining('gone') },
      { file: 'version.MF', state: 'REJECTED', reason: expect.stringContaining('version.MF: Bundle-Version') },
    ]);
    expect(rootCauses).toMatchObject([{ summary: expect.stringContaining('gone'), blocks: ['middle.jar', 'top.jar'] }]);
    expect(code).toBe(1);
  });

  it('keeps the order given, and tells equal base names apart by id and path', async () => {
    const folder = folderOf({
      'x/a.jar': API,
      'y/a.jar': jar(named('other', { 'Export-Package': 'com.acme.api;version=1' })),
      'user.jar': jar(named('user', { 'Import-Package': 'com.acme.api' })),
    });
    expect((await report(folder, 'y/a.jar', 'x/a.jar', 'user.jar')).bundles).toMatchObject([
      { file: 'a.jar', path: 'y/a.jar', id: 1 },
      { file: 'a.jar', path: 'x/a.jar', id: 2 },
      { wires: [{ provider: 'a.jar', providerId: 1 }] },
    ]);
  });

  it('counts links to one JAR once', async () => {
    const folder = folderOf({ 'api-1.jar': API });
    symlinkSync('api-1.jar', join(folder, 'a.jar'));
    expect((await report(folder, 'a.jar', '.', 'api-1.jar')).states).toEqual(['api-1.jar RESOLVED']);
  });

  it('delivers a report far larger than a pipe holds', async () => {
    const names = Array.from({ length: 5000 }, (_, index) => `com.acme.p${index}`).join(',');
    const folder = folderOf({
      'a.MF': manifest(named('a', { 'Export-Package': names })),
      'b.MF': manifest(named('b', { 'Import-Package': names })),
    });
    expect((await report(folder, '.')).bundles[1].wires).toHaveLength(5000);
  });

  it('says so when the resolver runs out of time', async () => {
    const folder = folderOf(Object.fromEntries(plantedUses(40, 1).map((bundle) => [bundle.file, bundle.manifest])));
    const { code, rootCauses } = await report(folder, '--timeout', '1e-9', '.');
    expect([code, rootCauses]).toMatchObject([1, [{ kind: 'gave-up', remedy: expect.stringContaining('--timeout') }]]);
  });
});

describe('the system bundle of mortise check', () => {
  it('follows --java', async () => {
    const folder = folderOf({ 'a.MF': manifest(named('a', { 'Import-Package': 'javax.xml.bind' })) });
    expect([(await report(folder, '.')).code, (await report(folder, '--java', '8', '.')).code]).toEqual([1, 0]);
  });

  it('is a framework among the input: the one asked for by name, else the newest, unless --system says', async () => {
    const folder = folderOf({
      'a-old.jar': framework('old', '1.8'),
      'b-new.jar': framework('new', '1.10'),
      'runner.jar': jar(named('runner'), { 'META-INF/services/org.osgi.framework.launch.FrameworkFactory': 'Mini' }),
      'user.MF': manifest(named('user', { 'Import-Package': 'new.api,java.util' })),
      'more/fan.MF': manifest(named('fan', { 'Require-Bundle': 'old' })),
    });
    const newest = await report(folder, '.');
    expect(newest).toMatchObject({
      code: 0,
      system: { symbolicName: 'new', notes: [expect.stringContaining('a-old.jar')] },
    });
    expect(newest.bundles[1]).toMatchObject({ file: 'b-new.jar', state: 'RESOLVED', id: 0 });
    expect(newest.bundles[3].wires).toMatchObject([{ provider: 'system' }, { provider: 'system' }]);
    expect((await report(folder, '.', 'more')).system.symbolicName).toBe('old');
    expect(await report(folder, '--system', 'a-old.jar', '.')).toMatchObject({
      code: 0,
      system: { symbolicName: 'old' },
    });
  });

  it.each([[[]], [['--system', 'system.MF']]])('is a system.MF, which is no input itself (%j)', async (flags) => {
    const folder = folderOf({
      'system.MF': manifest(named('theirs', { 'Provide-Capability': 'osgi.ee;osgi.ee=JavaSE;version:Version=21' })),
      'a.MF': manifest(
        named('a', { 'Require-Bundle': 'theirs,system.bundle', 'Bundle-RequiredExecutionEnvironment': 'JavaSE-21' }),
      ),
    });
    expect((await report(folder, ...flags, '.')).states).toEqual(['a.MF RESOLVED']);
  });

  it('is not Equinox, and says how to get that', async () => {
    const folder = folderOf({ 'a.MF': manifest(named('a', { 'Require-Bundle': 'org.eclipse.osgi' })) });
    expect((await text(folder, '.')).stdout).toContain('Equinox itself. Add its JAR, or give it with --system.');
  });
});

describe('the output of mortise check', () => {
  it('opens with a summary and the root causes, without colour in a pipe', async () => {
    const { stdout } = await text(TROUBLED, '.');
    expect(stdout.split('\n')[0]).toBe('Checked 8 files: 1 resolved, 2 unresolved, 3 rejected, 2 not bundles.');
    expect(stdout).toMatch(
      /\n1\. [^\n]*gone.*\nUnresolved \(2\).*\nRejected \(3\).*\nNot bundles \(2\)\n {2}plain.jar and raw.jar/s,
    );
    expect(stdout).not.toContain('\x1b');
  });

  it('shortens long lists unless --all, and lets no manifest steer the terminal', async () => {
    const bad = (index: number) => [`bad${index}.MF`, manifest(named('a', { 'Bundle-Version': '\x1b[2J' }))];
    const folder = folderOf(Object.fromEntries(Array.from({ length: 10 }, (_, index) => bad(index))));
    const [short, all] = [(await text(folder, '.')).stdout, (await text(folder, '--all', '.')).stdout];
    expect([short.includes('bad9.MF'), short.includes('--all'), all.includes('bad9.MF')]).toEqual([false, true, true]);
    expect(all).not.toContain('\x1b');
  });

  it('follows one bundle with --why', async () => {
    expect((await text(TROUBLED, '--why', 'top', '.')).stdout).toMatch(/^top.jar\n.*middle.*gone/s);
  });

  it('draws wires, blocked requirements and causes with --dot', async () => {
    const more = folderOf({ 'say "hi".jar': jar(named('user', { 'Import-Package': 'com.acme.api' })) });
    const { stdout } = await text(TROUBLED, '--dot', '.', more);
    expect(stdout).toMatch(/^digraph bundles \{\n.*\}\n$/s);
    expect(stdout).toContain('b6 [label="user 0.0.0", tooltip="say \\"hi\\".jar"];');
    expect(stdout).toContain('b6 -> b1 [label="com.acme.api"];');
    expect(stdout).toContain('b5 -> b2 [label="com.acme.middle", style=dashed];');
    expect(stdout).toContain('b2 -> c0');
  });

  it.each([
    [[], 'missing required argument'],
    [['api.jar', 'absent.jar'], 'There is no file or folder absent.jar'],
    [[folderOf({})], 'holds no bundles'],
    [['--java', '9', '.'], '8, 11, 17'],
    [['--system', 'cut.jar', '.'], '--system cut.jar: The archive is truncated'],
    [['--system', 'plain.jar', '.'], 'has no Bundle-SymbolicName'],
    [['--why', 'nobody', '.'], 'no bundle nobody'],
    [['--json', '--dot', '.'], 'cannot be used with'],
  ])('is a message and exit 2 for misuse %#', async (args, message) => {
    expect(await text(TROUBLED, ...args)).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });
});
