import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Filter, InvalidSyntaxException, Version } from '../../src/api';
import { MAX_FILTER_DEPTH } from '../../src/api/filter-syntax';
import { jumble, parsedOrRefused, SEEDED } from '../support/properties';

describe('Filter', () => {
  const properties = {
    name: 'Main Pump',
    size: 10,
    serial: 9_007_199_254_740_993n,
    on: true,
    version: Version.parse('1.10'),
    tags: ['a', 'b*'],
    nothing: null,
  };

  it.each([
    ['(NAME=Main Pump)', true],
    ['(name=main pump)', false],
    ['(name~=mainpump)', true],
    ['(name=M*P*p)', true],
    ['(name=Main Pu*ump)', false],
    ['(size>=9)', true],
    ['(size= 10 )', true],
    ['(size=ten)', false],
    ['(size=1*)', false],
    ['(serial=9007199254740992)', false],
    ['(on=TRUE)', true],
    ['(on>=false)', true],
    ['(on<=false)', false],
    ['(version>=1.9)', true],
    ['(tags=b\\*)', true],
    ['(nothing=*)', false],
    ['(constructor=*)', false],
    [' (& (size=*) (| (on=false) (!(absent=1)) ) ) ', true],
  ])('%s gives %s', (text, expected) => expect(Filter.parse(text).matches(properties)).toBe(expected));

  it('minds the case of keys in matchCase', () => {
    expect(['(name=*)', '(NAME=*)'].map((text) => Filter.parse(text).matchCase(properties))).toEqual([true, false]);
  });

  it.each(['', 'a=b', '(a=b', '(a=b))', '(=b)', '(a>b)', '(a>=)', '(a=(b))', '(&)', '(!(a=b)(c=d))', '(a=\\'])(
    'refuses %j',
    (text) => expect(() => Filter.parse(text)).toThrow(InvalidSyntaxException),
  );

  it('takes nesting up to its limit, and refuses more', () => {
    const nested = (depth: number) => `${'(&'.repeat(depth - 1)}(a=1)${')'.repeat(depth - 1)}`;
    expect(Filter.parse(nested(MAX_FILTER_DEPTH)).matches({ a: 1 })).toBe(true);
    expect(() => Filter.parse(nested(100_000))).toThrow(`nested more than ${MAX_FILTER_DEPTH} deep`);
  });

  it('matches any escaped value, and no other', () => {
    const text = jumble(['a', ' ', '*', '(', ')', '\\', '='], 5);
    const property = fc.property(text, text, (a, b) => {
      const filter = Filter.parse(`(key=${Filter.escape(a)})`);
      expect([filter.matches({ key: a }), filter.matches({ key: b })]).toEqual([true, a === b]);
    });
    fc.assert(property, SEEDED);
  });

  it('round-trips any text, or refuses it', () => {
    const inside = jumble(['(a=1)', '(b', 'a=', '&', '|', '!', '(', ')', '=', '>=', '~=', '*', '\\', ' ', 'x'], 6);
    const property = fc.property(inside, (text) => {
      const filter = parsedOrRefused(() => Filter.parse(`(${text})`));
      if (filter) expect(Filter.parse(filter.toString()).root).toEqual(filter.root);
    });
    fc.assert(property, { ...SEEDED, numRuns: 3000 });
  });
});
