import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { Header } from 'tar/core';
import { describe, expect, it } from 'vitest';
import { Filter } from '../../../../src/api';
import { readArtifact } from '../../../../src/main/kernel/content';
import { entryName } from '../../../../src/main/kernel/content/entries';
import { EntryBudget, MAX_EXPANDED_BYTES } from '../../../../src/main/kernel/content/limits';
import { buildRevision } from '../../../../src/main/kernel/module/build-revision';
import { HeaderMap } from '../../../../src/main/kernel/module/headers';
import { type Files, jar, tarball, tgz, zip } from '../../../support/archives';
import { jumble, parsedOrRefused, SEEDED } from '../../../support/properties';

const MB = 2 ** 20;
const A = { 'Bundle-SymbolicName': 'a' };
const read = (bytes: Uint8Array) => readArtifact({ name: 'a', bytes });
const numbered = <T>(count: number, entry: (index: number) => [string, T]) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => entry(index)));

/** Changes a field in the last record of the table of contents. */
function claiming(archive: Uint8Array, field: 'packedSize' | 'size', value: number): Uint8Array {
  const bytes = Buffer.from(archive);
  bytes.writeUInt32LE(value, bytes.lastIndexOf('PK\x01\x02') + { packedSize: 20, size: 24 }[field]);
  return bytes;
}

function tarHeader(path: string, size: number): Uint8Array {
  const block = new Uint8Array(512);
  new Header({ path, type: 'File', size }).encode(block);
  return gzipSync(block);
}

describe('an archive', () => {
  // Where a size is only claimed, expanding the entry first would give another message.
  it.each<[string, () => Uint8Array]>([
    ['MANIFEST.MF is larger than 16 MB', () => claiming(jar(A), 'size', 17 * MB)],
    ['package.json is larger than 16 MB', () => claiming(zip({ 'p/package.json': '{}' }), 'size', 17 * MB)],
    ['b is larger than 256 MB', () => tarHeader('b', 257 * MB)],
    ['more than 10000 headers', () => jar(numbered(10_000, (i) => [`H${i}`, 'a']))],
    ['entries overlap', () => claiming(jar(A, { b: 'b' }), 'packedSize', 4000)],
    ['does not expand to its stated size', () => claiming(jar(A, { b: new Uint8Array(3 * MB) }), 'size', 2 * MB)],
    [
      'more than 200,000 entries',
      () =>
        jar(
          A,
          numbered(500, (i) => [`${i}/${'a/'.repeat(500)}x`, '']),
        ),
    ],
    [
      'expands to more than 1024 MB',
      () =>
        tarball(
          { a: new Uint8Array(MB) },
          numbered(1024, (i) => [`l${i}`, 'a']),
        ),
    ],
    [
      'bundle_de.properties is larger than 4 MB',
      () => jar(A, { 'OSGI-INF/l10n/bundle_de.properties': new Uint8Array(5 * MB) }),
    ],
    ['longer than 1024 characters', () => tgz({ name: 'a', dependencies: { b: '1 || '.repeat(300) } })],
    ['leads outside', () => zip({ 'p/package.json': '{"name":"a"}', 'p/C:/x': '' })],
  ])('is refused with "%s"', (message, bytes) => expect(read(bytes())).rejects.toThrow(message));

  it('spends from a budget that it shares with others', async () => {
    const budget = new EntryBudget();
    for (let part = 0; part < 4; part++) budget.grow('other', MAX_EXPANDED_BYTES / 4 - 500);
    const source = { name: 'a', bytes: jar(A, { b: new Uint8Array(1500) }) };
    await readArtifact(source, budget);
    await expect(readArtifact(source, budget)).rejects.toThrow('expands to more than');
  });

  it.each([0, 6] as const)('gives a large entry as bytes of their own at level %i', async (level) => {
    const files: Files = { 'package.json': '{"name":"a"}', b: new Uint8Array(2 * MB).fill(7) };
    const { content } = await read(zip(files, level));
    const first = content.read('b')!.fill(0);
    expect([first.buffer.byteLength, content.read('b')!.at(-1)]).toEqual([2 * MB, 7]);
  });

  it('has no entry whose name leads outside', () => {
    const names = jumble(['a', 'é', '.', '..', '/', '\\', 'C:', '\0', ' ']);
    const staysInside = (raw: string) =>
      void expect(parsedOrRefused(() => entryName(raw)) ?? '').not.toMatch(/^\/|^C:\/|(^|\/)\.\.?(\/|$)|[\\\0]|\/\//);
    fc.assert(fc.property(names, staysInside), SEEDED);
  });
});

describe('a header', () => {
  it('with an overlong filter matches nothing, as with any invalid one', () => {
    const headers = new HeaderMap([['Require-Capability', `a;filter:="(|${'(a=b)'.repeat(200_000)})"`]]);
    expect(buildRevision(1, headers).warnings).toEqual([expect.stringContaining('limit of 1000000 characters')]);
  });

  it.each([
    ['Export-Package', 'more than 200000 items', `a;uses:="${'b,'.repeat(200_001)}"`],
    ['Provide-Capability', 'more than 200000 items', `a;b:List="${','.repeat(200_001)}"`],
    ['Require-Capability', 'limit of 4000000 characters', `${'a;'.repeat(1000)}filter:="(|${'(a=b)'.repeat(1000)})"`],
    ['Import-Package', 'longer than 1024 characters', `a;semver:="${'1 || '.repeat(300)}1"`],
  ])('%s is refused for %s', (name, message, value) => {
    expect(() => buildRevision(1, new HeaderMap([[name, value]]))).toThrow(message);
  });
});

it('reads a filter of a million characters, and no more', () => {
  const value = 'b'.repeat(1_000_000 - 4);
  expect(Filter.parse(`(a=${value})`).toString()).toHaveLength(1_000_000);
  expect(() => Filter.parse(`(a=${value}b)`)).toThrow('limit of 1000000 characters');
});
