import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Version } from '../../../../src/api';
import { typedAttributes } from '../../../../src/main/kernel/module/attributes';
import { parseClauses, quote } from '../../../../src/main/kernel/module/clauses';
import { jumble, parsedOrRefused, SEEDED } from '../../../support/properties';

describe('parseClauses', () => {
  it('tells paths, attributes and directives apart', () => {
    expect(parseClauses(' a ; "b;c" ; v = "[1,2)" ; d := x=y , external:lib.jar;e:f')).toMatchObject([
      { paths: ['a', 'b;c'], attributes: { v: '[1,2)' }, directives: { d: 'x=y' } },
      { paths: ['external:lib.jar', 'e:f'] },
    ]);
  });

  it('treats the names of built-in properties like any other', () => {
    const [clause] = parseClauses('a;__proto__=1;constructor=2');
    expect(Object.entries(clause!.attributes)).toEqual([
      ['__proto__', '1'],
      ['constructor', '2'],
    ]);
    expect(clause!.repeated).toEqual([]);
  });

  it.each([
    ['a,', 'a name is missing'],
    ['a;;b', 'a name is missing'],
    ['a;v=', 'v has no value'],
    ['a;v=1;b', 'the name b follows a parameter'],
    ['a;v="1,b', 'a quote is not closed'],
    ['a;v="1"b', 'expected a comma'],
    ['a;d : = x', 'the colon after d'],
  ])('refuses %s', (text, message) => expect(() => parseClauses(text)).toThrow(message));

  it.each([
    ['clauses', `${'a,'.repeat(200_000)}a`],
    ['names that share parameters', `${'a;'.repeat(1000)}${'b=1;'.repeat(1000)}c=1`],
  ])('refuses too many %s', (_, text) => expect(() => parseClauses(text)).toThrow('passes the limit of 200000'));

  it('reads back whatever is quoted', () => {
    const text = jumble(['a', ' ', ',', ';', '=', ':', '"', '\\'], 6);
    const name = text.filter((own) => own !== '');
    const property = fc.property(name, name, text, (path, key, value) => {
      const parameters = `${quote(key)}=${quote(value)};${quote(key)}:=${quote(value)}`;
      expect(parseClauses(`${quote(path)};${parameters},z`)).toMatchObject([
        { paths: [path], attributes: { [key]: value }, directives: { [key]: value } },
        { paths: ['z'] },
      ]);
    });
    fc.assert(property, SEEDED);
  });

  it('reads any text, or refuses it with our own error', () => {
    const pieces = ['a', 'a;b', '1', ';', ',', '=', ':=', ':', ':List<Long>=', ':Version=', '"', '\\', ' '];
    const property = fc.property(jumble(pieces, 8), (text) => {
      parsedOrRefused(() => parseClauses(text).map(typedAttributes));
    });
    fc.assert(property, { ...SEEDED, numRuns: 3000 });
  });
});

describe('typedAttributes', () => {
  const typed = (parameter: string) => typedAttributes(parseClauses(`x;a${parameter}`)[0]!).a;

  it.each([
    ['=" 1 "', ' 1 '],
    [':long=" 1 "', 1n],
    [':Double=1.5f', 1.5],
    [':Version=1.2', Version.parse('1.2')],
    [':List < Long >="1, 2,"', [1n, 2n]],
    [':List<Long>=""', []],
    [':List="a, b,c\\,d,,e"', ['a', ' b', 'c,d', '', 'e']],
    [':Set="a, b"', ['a', 'b']],
  ])('reads a%s', (parameter, expected) => expect(typed(parameter)).toEqual(expected));

  it.each([':Long=1.5', ':Long=9223372036854775808', ':Version=""', ':List<Long>="1,,2"', ':Boolean=true'])(
    'refuses a%s',
    (parameter) => expect(() => typed(parameter)).toThrow(/is not an? /),
  );
});
