import { describe, expect, it } from 'vitest';
import { readArtifact } from '../../../../src/main/kernel/content';
import { buildRevision } from '../../../../src/main/kernel/module/build-revision';
import { matches } from '../../../../src/main/kernel/module/matching';
import { tarball, tgz } from '../../../support/archives';

const headersOf = async (json: object, files = {}) =>
  (await readArtifact({ name: 'p.tgz', bytes: tgz({ name: 'p', version: '1.0.0', ...json }, files) })).headers;
const readText = (text: string | Uint8Array) =>
  readArtifact({ name: 'p.tgz', bytes: tarball({ 'package/package.json': text }) });

describe('package.json as headers', () => {
  it('translates identity and description', async () => {
    const json = { name: '@acme/p', version: '1.2.3-beta.1', description: 'Two\nlines', author: { name: 'Acme' } };
    expect((await headersOf(json)).toJSON()).toEqual({
      'Manifest-Version': '1.0',
      'Bundle-ManifestVersion': '2',
      'Bundle-SymbolicName': '@acme/p',
      'Bundle-Version': '1.2.3.beta_1',
      'Bundle-Description': 'Two lines',
      'Bundle-Vendor': 'Acme',
      'Export-Package': '@acme/p;version="1.2.3.beta_1";semver:="1.2.3-beta.1"',
    });
  });

  it.each([
    ['^1.2.0 || 3.x', 'd;semver:="^1.2.0 || 3.x"'],
    ['*', 'd'],
    ['', 'd'],
    ['latest', 'd'],
    ['workspace:^', 'd'],
    ['workspace:~1.5.0', 'd;semver:="~1.5.0"'],
    ['file:../d', 'd'],
    ['acme/d#semver:^2', 'd;semver:="^2"'],
    ['npm:@acme/e@^2.0.0', '@acme/e;semver:="^2.0.0";alias:="d"'],
  ])('imports the dependency %j', async (spec, expected) => {
    expect((await headersOf({ dependencies: { d: spec } })).get('Import-Package')).toBe(expected);
  });

  it('marks optional imports, puts peers in uses, and leaves out what is packed inside', async () => {
    const headers = await headersOf(
      {
        dependencies: { inner: '1', mortise: '*' },
        optionalDependencies: { extra: '*' },
        peerDependencies: { host: '*', maybe: '*' },
        peerDependenciesMeta: { maybe: { optional: true } },
      },
      { 'node_modules/inner/package.json': '{}' },
    );
    expect(headers.get('Import-Package')).toBe('host,maybe;resolution:="optional",extra;resolution:="optional"');
    expect(headers.get('Export-Package')).toContain('uses:="host,maybe"');
  });

  it('matches by the rules of npm', async () => {
    const [wanted] = buildRevision(1, await headersOf({ name: 'q', dependencies: { p: '^1.0.0' } })).requirements;
    const fits = async (version: string) =>
      buildRevision(2, await headersOf({ version })).capabilities.some((offered) => matches(wanted!, offered));
    expect(await Promise.all(['1.4.0', '1.5.0-rc.1', '2.0.0'].map(fits))).toEqual([true, false, false]);
  });

  it('merges the osgi key', async () => {
    const headers = await headersOf({
      dependencies: { a: '^1', b: '^2' },
      osgi: { 'bundle-symbolicname': 'com.acme.p', 'Import-Package': ['b;resolution:=optional', 'c;version="[1,2)"'] },
    });
    expect(headers.get('Bundle-SymbolicName')).toBe('com.acme.p');
    expect(headers.get('Import-Package')).toBe(
      'a;semver:="^1",b;semver:="^2";resolution:="optional",c;version="[1,2)"',
    );
  });

  it('reads a byte-order mark and UTF-16', async () => {
    for (const encoding of ['utf8', 'utf16le'] as const) {
      const { headers } = await readText(Buffer.from('\ufeff{\r\n"name": "p", "description": "é"}', encoding));
      expect(headers.get('Bundle-Description')).toBe('é');
    }
  });

  it.each([
    ['{\n"name": "p",\n}', 'not valid JSON at line 3'],
    ['{\n"a": 1,\n"name": p,\n"b": 2\n}', 'not valid JSON at line 3'],
    ['{\n"name": "p,\n"b": 2\n}', 'not valid JSON at line 2'],
    ['{}', 'no "name"'],
    ['{"name": "a;b"}', 'invalid "name"'],
    ['{"name": "p", "version": "1.x"}', 'invalid "version"'],
    ['{"name": "p", "dependencies": {"d": "^^"}}', 'invalid range for d'],
    ['{"name": "p", "dependencies": {"d": "1", "e": "npm:d@2"}}', 'depends on d twice'],
    ['{"name": "p", "osgi": {"A": {}}}', '"A" in the "osgi" key'],
  ])('refuses %j', async (text, message) => {
    await expect(readText(text)).rejects.toMatchObject({
      type: 'MANIFEST_ERROR',
      message: expect.stringContaining(message),
      remedy: expect.any(String),
    });
  });
});
