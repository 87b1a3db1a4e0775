import { createReadStream, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { unzipSync, Zip, ZipDeflate } from 'fflate';
import { afterAll, describe, expect, it } from 'vitest';
import { BundleException } from '../../../../src/api';
import {
  type ArtifactSource,
  bundlesIn,
  closeInput,
  hasJavaActivator,
  isJavaBundle,
  openOrigin,
  readArtifact,
  readHeaders,
  readInput,
} from '../../../../src/main/kernel/content';
import { type Files, jar, manifest, tarball, tgz, writeFolder, zip } from '../../../support/archives';

const scratch = mkdtempSync(join(tmpdir(), 'mortise #é '));
afterAll(() => rmSync(scratch, { recursive: true }));
const folder = (files: Files) => writeFolder(mkdtempSync(join(scratch, 'f')), files);

const MF = 'META-INF/MANIFEST.MF';
const HEADERS = { 'Bundle-SymbolicName': 'a' };
const FILES = { [MF]: manifest(HEADERS), 'lib/é.js': 'code' };
const text = (bytes?: Uint8Array) => bytes && new TextDecoder().decode(bytes);
const renamed = (rename: (path: string) => string) =>
  Object.fromEntries(Object.entries(FILES).map(([path, data]) => [rename(path), data]));
const loose = (files: Files) => Object.entries(files).map(([path, data]) => ({ path, bytes: Buffer.from(data) }));
const file = (bytes: Uint8Array) => ({ name: 'a.jar', bytes });

/** Written as a stream, so with data descriptors. */
function streamed(files: [string, string | Uint8Array][]) {
  const chunks: Uint8Array[] = [];
  const archive = new Zip((_error, chunk) => chunks.push(chunk));
  for (const [path, data] of files) {
    const entry = new ZipDeflate(path);
    archive.add(entry);
    entry.push(Buffer.from(data), true);
  }
  archive.end();
  return Buffer.concat(chunks);
}

/** Changes the last record of the central directory. */
function patched(archive: Uint8Array, change: (record: Buffer) => unknown) {
  const bytes = Buffer.from(archive);
  change(bytes.subarray(bytes.lastIndexOf('PK\x01\x02')));
  return bytes;
}

describe('readArtifact', () => {
  it.each<[string, () => ArtifactSource]>([
    ['a JAR', () => file(zip(FILES))],
    ['data descriptors', () => file(streamed(Object.entries(FILES)))],
    ['duplicate entries', () => file(streamed([['lib/é.js', 'old'], ...Object.entries(FILES)]))],
    ['backslashes', () => file(zip(renamed((path) => path.replace('/', '\\'))))],
    ['an enclosing folder', () => file(zip({ ...renamed((p) => `x/y/${p}`), 'x/': '', '__MACOSX/x/._y': '' }))],
    ['decomposed accents', () => file(zip(renamed((path) => path.normalize('NFD'))))],
    ['code page 437', () => file(patched(zip(renamed((p) => p.replace('é', 'e'))), (r) => (r[46 + 4] = 0x82)))],
    ['a launcher in front', () => file(Buffer.concat([Buffer.from('#!/bin/sh\n'), zip(FILES)]))],
    ['a tarball', () => file(tarball(renamed((path) => `./package/${path}`)))],
    ['dropped files', () => ({ name: 'a', files: loose({ ...FILES, '.git/HEAD': '', 'node_modules/x/y.js': '' }) })],
    ['a folder', () => ({ path: folder({ ...FILES, '.git/HEAD': '', 'node_modules/x/y.js': '' }) })],
    ['a referenced folder', () => ({ path: folder(FILES), reference: true })],
  ])('reads %s', async (_name, source) => {
    const artifact = await readArtifact(source());
    expect(artifact.headers.get('Bundle-SymbolicName')).toBe('a');
    for (const content of [artifact.content, openOrigin(artifact.origin)]) {
      expect(content.paths()).toEqual(['META-INF/', MF, 'lib/', 'lib/é.js']);
      expect(text(content.read('lib/é.js'))).toBe('code');
      expect(content.read('lib/é.js')!.buffer.byteLength).toBe(4);
      expect([content.has('lib/'), content.has('lib'), content.has('lib/../lib/é.js')]).toEqual([true, false, false]);
    }
  });

  it('finds a manifest in any letter case, or bare in UTF-16', async () => {
    const lower = renamed((path) => path.toLowerCase());
    const bare = Buffer.from('\ufeffBundle-SymbolicName: a', 'utf16le');
    for (const source of [file(zip(lower)), { path: folder(lower) }, file(bare)]) {
      expect((await readArtifact(source)).headers.get('Bundle-SymbolicName')).toBe('a');
    }
  });

  it("keeps a JAR's bytes, and repacks the rest so that they read the same again", async () => {
    const bytes = jar(HEADERS);
    expect((await readArtifact(file(bytes))).origin).toEqual({ archive: bytes });
    const first = await readArtifact(file(tgz({ name: 'p' }, { 'index.js': 'code' })));
    const { archive } = first.origin as { archive: Uint8Array };
    expect(text(unzipSync(archive)['index.js'])).toBe('code');
    const second = await readArtifact(file(archive));
    expect([second.form, second.headers.toJSON()]).toEqual(['npm', first.headers.toJSON()]);
  });

  it('writes and reads ZIP64', async () => {
    const empty = new Uint8Array();
    const many = Array.from({ length: 66_000 }, (_, n) => ({ path: `${n}`, bytes: empty }));
    const { content } = await readArtifact({ name: 'a', files: [...loose(FILES), ...many] });
    expect(content.paths()).toHaveLength(66_004);
    expect(text(content.read('lib/é.js'))).toBe('code');
  });

  it('reads a reference live', async () => {
    const home = folder({ ...FILES, 'a.jar': zip(FILES) });
    const inFolder = await readArtifact({ path: home, reference: true });
    const inJar = await readArtifact({ path: join(home, 'a.jar'), reference: true });
    writeFolder(home, { 'new.txt': 'new', 'a.jar': zip({ ...FILES, 'new.txt': 'new' }) });
    expect([inFolder, inJar].map(({ content }) => text(content.read('new.txt')))).toEqual(['new', 'new']);
    symlinkSync(join(folder({ secret: 'x' }), 'secret'), join(home, 'late'));
    expect(() => inFolder.content.read('late')).toThrow('leads outside');
  });

  it('follows links that stay inside', async () => {
    const home = folder(FILES);
    symlinkSync('lib/é.js', join(home, 'link.js'));
    symlinkSync('..', join(home, 'lib/loop'));
    for (const source of [{ path: home }, file(tarball(FILES, { 'link.js': 'lib/é.js' }))]) {
      expect(text((await readArtifact(source)).content.read('link.js'))).toBe('code');
    }
  });

  it('keeps the large files of a tarball whole, and links to them', async () => {
    const large = Buffer.from(Array.from({ length: 300_000 }, (_, n) => n).join());
    const bytes = tarball({ ...FILES, large, after: 'next' }, { link: 'large' });
    const { content } = await readArtifact(file(bytes));
    expect(['large', 'link'].map((path) => large.equals(content.read(path)!))).toEqual([true, true]);
    expect(text(content.read('after'))).toBe('next');
  });

  const huge = Object.fromEntries([1, 2, 3, 4, 5].map((n) => [`big${n}`, 'x']));
  function claimHuge() {
    const bytes = Buffer.from(zip(huge));
    for (let at = -1; (at = bytes.indexOf('PK\x01\x02', at + 1)) >= 0;) bytes.writeUInt32LE(250 << 20, at + 24);
    return bytes;
  }

  it.each<[string, () => Uint8Array]>([
    ['file is empty', () => new Uint8Array()],
    ['not an archive', () => Buffer.from('Note: hello')],
    ['a web page', () => Buffer.from('<!DOCTYPE html>')],
    ['is truncated', () => zip(FILES).subarray(0, 150)],
    ['is truncated', () => tarball(FILES).subarray(0, 90)],
    ['not a sound tar', () => gzipSync('words '.repeat(200))],
    ['no bundle', () => zip({ 'a.txt': '' })],
    ['é.js is encrypted', () => patched(zip(FILES), (record) => (record[8]! |= 1))],
    ['CRC does not match', () => patched(zip(FILES), (record) => record[16]!++)],
    ['method (12)', () => patched(zip(FILES), (record) => (record[10] = 12))],
    ['stated size', () => patched(jar(HEADERS, { a: 'x'.repeat(9999) }), (record) => record.writeUInt32LE(9, 24))],
    ['larger than 256 MB', () => patched(zip(FILES), (record) => record.writeUInt32LE(2 ** 31, 24))],
    ['expands to more than 1024 MB', claimHuge],
    ['leads outside', () => jar(HEADERS, { 'a/../../b': '' })],
    ['leads outside', () => jar(HEADERS, { 'C:\\b': '' })],
    ['leads outside', () => tarball({ ...FILES, '/b': '' })],
    ['leads outside', () => tarball(FILES, { link: '../b' })],
    ['Manifest line 2', () => zip({ [MF]: 'A: b\nwrong' })],
  ])('refuses with "%s"', async (message, bytes) => {
    const error = await readArtifact(file(bytes())).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(BundleException);
    expect(error.message).toMatch(/^a\.jar: /);
    expect(error.message).toContain(message);
    expect(error.remedy).toBeTruthy();
  });

  it('reads a mutated archive truly, or refuses it with its own words', async () => {
    const mutation = fc.tuple(fc.constantFrom(zip(FILES), tarball(FILES)), fc.nat(), fc.integer({ min: 1, max: 255 }));
    const property = fc.asyncProperty(mutation, async ([original, at, flip]) => {
      const bytes = original.slice();
      bytes[at % bytes.length]! ^= flip;
      await readArtifact(file(bytes)).then(
        ({ content }) => expect(text(content.read('lib/é.js')) ?? 'code').toBe('code'),
        (error) => expect(error.message).toMatch(/^a\.jar: (?!It cannot be read)/),
      );
    });
    await fc.assert(property, { seed: 1, numRuns: 600 });
  });
});

describe('bundlesIn', () => {
  const files = { 'b.jar': 'x', 'a.MF': 'x', 'notes.txt': 'x', 'c/package.json': '{}', 'd/e.jar': 'x' };

  it('lists a folder, with links counting once', () => {
    const home = folder(files);
    symlinkSync('b.jar', join(home, 'alias.jar'));
    symlinkSync('gone.jar', join(home, 'dangling.jar'));
    expect(bundlesIn({ path: home }).map(({ path }) => basename(path))).toEqual(['a.MF', 'b.jar', 'c']);
    expect(bundlesIn({ path: join(home, 'c') })).toEqual([{ path: join(home, 'c') }]);
  });

  it('lists dropped files', () => {
    expect(bundlesIn({ name: 'x', files: loose(files) })).toMatchObject([
      { name: 'a.MF' },
      { name: 'b.jar' },
      { name: 'c', files: [{ path: 'package.json' }] },
    ]);
  });
});

describe('Java bundles', () => {
  it.each<[Record<string, string>, Files, boolean, boolean]>([
    [{ 'Bundle-Activator': 'org.foo.Activator' }, {}, true, true],
    [{ 'Bundle-Activator': 'org.foo.Activator' }, { 'org/foo/Activator.js': '' }, false, false],
    [{ 'Bundle-Activator': 'index.js' }, {}, false, false],
    [{ 'Bundle-Activator': 'dist/main.mjs' }, {}, false, false],
    [{}, { 'a/B.class': '', 'web/app.js': '' }, true, false],
    [{ 'Bundle-RequiredExecutionEnvironment': 'JavaSE-17' }, {}, true, false],
    [{}, { 'a/index.js': '' }, false, false],
  ])('judges %j with %j', async (headers, files, java, activator) => {
    const path = join(scratch, 'judged.jar');
    writeFileSync(path, jar(headers, files));
    const read = await readHeaders(path);
    expect([isJavaBundle(read.headers, read), hasJavaActivator(read.headers, read)]).toEqual([java, activator]);
  });
});

describe('streams', () => {
  it('joins the chunks', async () => {
    const path = join(folder({ a: 'some bytes' }), 'a');
    expect(text(await readInput(createReadStream(path, { highWaterMark: 3 })))).toBe('some bytes');
  });

  it('stops and closes an endless one', async () => {
    const chunk = new Uint8Array(100 << 20);
    let cancelled = false;
    const stream = new ReadableStream({ pull: (out) => out.enqueue(chunk), cancel: () => void (cancelled = true) });
    await expect(readInput(stream)).rejects.toThrow('larger than 256 MB');
    expect(cancelled).toBe(true);
  });

  it('closes those that are never read', async () => {
    let cancelled = false;
    const node = createReadStream(join(scratch, 'missing'));
    const generator = (async function* () {
      yield new Uint8Array();
    })();
    await Promise.all([node, generator, new ReadableStream({ cancel: () => void (cancelled = true) })].map(closeInput));
    expect([node.destroyed, (await generator.next()).done, cancelled]).toEqual([true, true, true]);
  });
});

it('warns of a localization in a code page that it cannot know, and not of a Western one', async () => {
  const bytes = jar(
    { 'Bundle-SymbolicName': 'a', 'Bundle-Name': '%name' },
    {
      'OSGI-INF/l10n/bundle_de.properties': Buffer.from('name=Grüße', 'latin1'),
      'OSGI-INF/l10n/bundle_ru.properties': Buffer.from('a=1\nname=\xd2\xe0\xe3', 'latin1'),
    },
  );
  const { headers } = await readArtifact({ name: 'a.jar', bytes });
  expect(headers.warnings).toEqual([expect.stringMatching(/bundle_ru\.properties: line 2 .* Save it as UTF-8/)]);
});
