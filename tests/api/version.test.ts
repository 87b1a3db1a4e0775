import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Filter, IllegalArgumentException, Version, VersionRange } from '../../src/api';
import { jumble, parsedOrRefused, SEEDED } from '../support/properties';

const small = fc.nat(2);
const versions = fc
  .tuple(small, small, small, fc.constantFrom('', '-', '--', '0', 'A', 'a'))
  .map((parts) => new Version(...parts));
const ranges = fc.oneof(
  versions.map((left) => new VersionRange('[', left)),
  fc
    .tuple(fc.constantFrom('[', '('), versions, versions, fc.constantFrom(']', ')'))
    .map((parts) => new VersionRange(...parts)),
);

describe('Version', () => {
  it.each([
    ['', '0.0.0'],
    [' 1.2 ', '1.2.0'],
    ['01.002.3.a-B_4', '1.2.3.a-B_4'],
    ['+1.-0', '1.0.0'],
    ['2147483647', '2147483647.0.0'],
  ])('reads %j as %s', (text, expected) => expect(Version.parse(text).toString()).toBe(expected));

  it.each(['1.0-SNAPSHOT', '1.', '1.0.0.', '1.0.0.a.b', '1. 0', '-1', '2147483648', '1.0.0.é'])(
    'refuses %j',
    (text) => {
      expect(() => Version.parse(text)).toThrow(IllegalArgumentException);
    },
  );

  it('ranks numbers by value, and a qualifier above none and by its characters', () => {
    const ordered = ['1.0.0', '1.0.0.10', '1.0.0.9', '1.0.0.RC1', '1.0.0.a', '1.9.0', '1.10.0'];
    const sorted = ordered
      .toReversed()
      .map(Version.parse)
      .sort((a, b) => a.compareTo(b));
    expect(sorted.map(String)).toEqual(ordered);
  });

  it('round-trips any text, or refuses it', () => {
    const property = fc.property(jumble(['1', '0', '99999999999', '.', '.', '-', '+', 'a', ' '], 8), (text) => {
      const version = parsedOrRefused(() => Version.parse(text));
      if (version) expect(Version.parse(version.toString()).equals(version)).toBe(true);
    });
    fc.assert(property, SEEDED);
  });
});

describe('VersionRange', () => {
  it.each([
    ['1.2', [false, true, true, true]],
    ['[1.2,2)', [false, true, true, false]],
    ['(1.2, 2]', [false, false, true, true]],
    ['[ ,2)', [true, true, true, false]],
    ['[2,1]', [false, false, false, false]],
  ])('%s includes what it should', (text, expected) => {
    const range = VersionRange.parse(text);
    expect(['1.1', '1.2', '1.2.0.a', '2'].map((version) => range.includes(Version.parse(version)))).toEqual(expected);
  });

  it.each(['', '[1,)', '[,2)', '[1,2', '1,2', '[1]', '[1,2,3]', '[1,2)x'])('refuses %j', (text) => {
    expect(() => VersionRange.parse(text)).toThrow(IllegalArgumentException);
  });

  it('knows that nothing lies between a version and its lowest qualifier', () => {
    expect(VersionRange.parse('(1,1.0.0.-)').isEmpty()).toBe(true);
    expect(['[1,1.0.0.-)', '[1,1]', '[1,1.0.1)'].map((text) => VersionRange.parse(text).isExact())).toEqual([
      true,
      true,
      false,
    ]);
  });

  it('agrees with its own text, its filter and its intersections', () => {
    const property = fc.property(ranges, ranges, versions, (a, b, version) => {
      expect(VersionRange.parse(a.toString()).equals(a)).toBe(true);
      expect(Filter.parse(a.toFilterString('v')).matches({ v: version })).toBe(a.includes(version));
      expect(Filter.parse(a.toFilterString('v')).matches({})).toBe(false);
      expect(a.intersection(b).includes(version)).toBe(a.includes(version) && b.includes(version));
    });
    fc.assert(property, SEEDED);
  });

  it('round-trips any text, or refuses it', () => {
    const property = fc.property(jumble(['[1', '(', '1', '.2', ',', ',3)', ']', ' ', 'x'], 5), (text) => {
      const range = parsedOrRefused(() => VersionRange.parse(text));
      if (range) expect(VersionRange.parse(range.toString()).equals(range)).toBe(true);
    });
    fc.assert(property, SEEDED);
  });
});
