import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MAX_MANIFEST_BYTES, parseManifest, writeManifest } from '../../../../src/main/kernel/module/manifest';
import { jumble, parsedOrRefused, SEEDED } from '../../../support/properties';

const read = (text: string) => parseManifest(Buffer.from(text));
const CLEAN = 'Manifest-Version: 1.0\nBundle-Name: Café\nImport-Package: com.ac\n me.a\n\nName: a.js\nDigest: 1\n';
const utf16be = (text: string) => Buffer.from(text, 'utf16le').swap16();

describe('a manifest as people save it', () => {
  it.each<[string, Uint8Array | string]>([
    ['clean', CLEAN],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['CRLF converted twice', CLEAN.replaceAll('\n', '\r\r\n')],
    ['a byte-order mark', `\ufeff${CLEAN}`],
    ['UTF-16 LE', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['UTF-16 BE', utf16be(`\ufeff${CLEAN}`)],
    ['UTF-16 without a mark', Buffer.from(CLEAN, 'utf16le')],
    ['Windows-1252', Buffer.from(CLEAN, 'latin1')],
    ['no final newline', CLEAN.trimEnd()],
    ['Ctrl-Z', `${CLEAN}\x1a`],
    ['blank lines around', `\n\n${CLEAN}\n\n`],
    ['spaces after every line', CLEAN.replaceAll('\n', '  \n')],
    ['no space after the colon', CLEAN.replaceAll(': ', ':')],
    ['space before the colon', CLEAN.replaceAll(': ', ' : ')],
    ['a tab for continuation', CLEAN.replace('\n me', '\n\tme')],
    ['other letter case', CLEAN.replace(/^[\w-]+:/gm, (name) => name.toUpperCase())],
  ])('reads the same with %s', (_, saved) => {
    const { main, sections } = parseManifest(Buffer.from(saved));
    expect([...main].map(([, value]) => value)).toEqual(['1.0', 'Café', 'com.acme.a']);
    expect(main.get('import-package')).toBe('com.acme.a');
    expect(sections.get('a.js')?.get('Digest')).toBe('1');
  });

  it('joins a fold inside a UTF-8 character', () => {
    expect(parseManifest(Buffer.from('A: \xe2\x82\n \xac\n', 'latin1')).main.get('A')).toBe('€');
  });

  it('keeps a space before a fold, unless it hangs over the width', () => {
    expect(read('V: 1\nA: two \n words\n').main.get('A')).toBe('two words');
    expect(read(`V: 1\nA: ${'x'.repeat(69)}  \n y\n`).main.get('A')).toBe(`${'x'.repeat(69)}y`);
  });

  it('lets the later of two headers stand, with a warning', () => {
    const { main } = read('Import-Package: a\nimport-package: b\n');
    expect(main.get('Import-Package')).toBe('b');
    expect(main.warnings).toEqual([expect.stringContaining('line 2 repeats the header')]);
  });

  it('warns of a code page that it cannot know, and not of the Western one', () => {
    const { main } = parseManifest(
      Buffer.from('Bundle-Name: Gr\xfc\xdfe\nBundle-Vendor: \xcd\xe0\xf1\xee\xf1\n', 'latin1'),
    );
    expect(main.get('Bundle-Name')).toBe('Grüße');
    expect(main.warnings).toEqual([expect.stringContaining('line 2 is neither UTF-8 nor')]);
  });

  it('takes the header names that Equinox takes', () => {
    expect(read('Built By: me\nx.y: z\nGröße: 1\n').main.toJSON()).toEqual({
      'Built By': 'me',
      'x.y': 'z',
      Größe: '1',
    });
  });

  it('merges sections of one name', () => {
    expect(read('V: 1\n\nName: a\nX: 1\n\nName: a\nY: 2\n').sections.get('a')?.toJSON()).toEqual({
      Name: 'a',
      X: '1',
      Y: '2',
    });
  });
});

describe('a faulty manifest', () => {
  it.each([
    ['Import-Package: a,\nb\n', 'line 2 is not a header'],
    ['Import-Package: a,\nb;resolution:=optional\n', 'line 2 is not a header'],
    ['Import-Package: a;\nresolution:=optional\n', 'line 2 is not a header'],
    ['V: 1\n\nImport-Package: a\n', 'line 3 follows a blank line'],
    ['Import-Package: a,\n\n b\n', 'line 3 follows a blank line'],
  ])('%j is refused by its line', (text, message) => expect(() => read(text)).toThrow(message));

  it('keeps a fault in the sections from those who need only the headers', () => {
    const manifest = read('V: 1\n\nName: a\nrubbish\n');
    expect(manifest.main.get('V')).toBe('1');
    expect(() => manifest.sections).toThrow('line 4 is not a header');
  });

  it('is refused past the size limit', () => {
    expect(() => parseManifest(new Uint8Array(MAX_MANIFEST_BYTES + 1))).toThrow('larger than 16 MB');
    expect(() => read('A:\n'.repeat(1_000_001))).toThrow('more than 1000000 lines');
  });
});

describe('any manifest', () => {
  it('reads back as written, in lines of at most 72 bytes', () => {
    const value = jumble(['a', 'long.package.name', ' ', '   ', 'é', '€', '😀', '\ufeff', ':', ','], 60).map((text) =>
      text.trim(),
    );
    const property = fc.property(fc.array(value, { minLength: 1 }), (values) => {
      const headers = values.map((text, index) => [`H${index}`, text] as const);
      const bytes = writeManifest(headers, [[['Name', 'n'], ...headers]]);
      const { main, sections } = parseManifest(bytes);
      expect([...main]).toEqual(headers);
      expect([...sections.get('n')!].slice(1)).toEqual(headers);
      expect(Buffer.from(bytes).toString('latin1')).not.toMatch(/[^\r\n]{73}/);
    });
    fc.assert(property, SEEDED);
  });

  it('is read or refused with our own error', () => {
    const pieces = ['A: b', 'Name: x', ':', '\n', '\n', '\r', ' ', '\t', '\0', '\xff', '\xfe', '\xc3'];
    const property = fc.property(jumble(pieces), (text) => {
      parsedOrRefused(() => parseManifest(Buffer.from(text, 'latin1')).sections);
    });
    fc.assert(property, SEEDED);
  });
});
