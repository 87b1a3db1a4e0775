import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import {
  ConditionalPermissionInfo,
  ConditionInfo,
  IllegalArgumentException,
  matchDistinguishedNameChain,
  PermissionInfo,
  UnsupportedOperationException,
} from '../../../src/api';
import { attempt, pieces, seeded } from '../../support/permissions';

describe('encoded forms', () => {
  it.each([
    [PermissionInfo, ' ( a.P\t"x"\n"y" ) ', '(a.P "x" "y")'],
    [PermissionInfo, String.raw`(a.P "q\"\\\r\n\t")`, String.raw`(a.P "q\"\\\r\n\\t")`],
    [ConditionInfo, '[ a.C "]""b" ]', '[a.C "]" "b"]'],
    [ConditionalPermissionInfo, 'DENY{(a.P "}")[a.C]}"n"', 'deny { [a.C] (a.P "}") } "n"'],
    [ConditionalPermissionInfo, 'allow {(a.P), (a.Q);} ""', 'allow { (a.P) (a.Q) } ""'],
  ])('writes canonically, case %#', (Type, text, canonical) => {
    expect(String(Type.parse(text))).toBe(canonical);
  });

  it.each([
    [PermissionInfo, '(a.P "x""y")', 'expected )'],
    [PermissionInfo, '(a.P "x" "y" "z")', 'expected )'],
    [PermissionInfo, '("a.P")', 'without quotes'],
    [PermissionInfo, '(a.P "x)', 'never closed at character 6'],
    [PermissionInfo, undefined, 'not text'],
    [ConditionInfo, '[a.C] x', 'nothing more'],
    [ConditionalPermissionInfo, 'permit { (a.P) }', 'allow or deny'],
    [ConditionalPermissionInfo, 'allow { [a.C] }', 'no permission'],
    [ConditionalPermissionInfo, 'allow { a.C "x"] (a.P) }', 'expected [, ( or }'],
  ])('refuses with the cause, case %#', (Type, text, cause) => {
    expect(() => Type.parse(text)).toThrow(IllegalArgumentException);
    expect(() => Type.parse(text)).toThrow(cause);
  });

  it('refuses fields that would encode as something else', () => {
    expect(() => new PermissionInfo('a.P) (java.security.AllPermission')).toThrow('not the name of a type');
    expect(() => new PermissionInfo('a.P', undefined, 'read')).toThrow('needs a name');
    expect(() => new ConditionalPermissionInfo({ decision: 'allow', permissions: [] })).toThrow('at least one');
  });

  it('keeps any text through encoding', () => {
    const text = pieces('"', '\\', '\n', '\r', 'n', ')', ']', '}', ' ', 'é');
    const roundTrip = fc.property(text, text, text, (a, b, name) => {
      const conditions = [new ConditionInfo('a.C', [a, b])];
      const row = new ConditionalPermissionInfo({
        decision: 'Deny',
        conditions,
        permissions: [new PermissionInfo('a.P', a, b)],
        name,
      });
      expect(ConditionalPermissionInfo.parse(String(row))).toEqual(row);
    });
    fc.assert(roundTrip, seeded);
  });

  it.each([
    [PermissionInfo, '(a.P', ')'],
    [ConditionInfo, '[a.C', ']'],
    [ConditionalPermissionInfo, 'allow { (a.P', ') }'],
  ])('reads back what it writes, or refuses, case %#', (Type, start, end) => {
    const stable = fc.property(pieces(' ', ' "a"', '"', '\\', '(', ')', '[', ']', '}', 'x'), (middle) => {
      const value = attempt(() => Type.parse(start + middle + end));
      if (value) expect(Type.parse(String(value))).toEqual(value);
    });
    fc.assert(stable, seeded);
  });

  it('copies the parts of a row, which cannot change afterwards', () => {
    const posing = { type: 'a.P', name: 'x', actions: undefined };
    const row = new ConditionalPermissionInfo({ decision: 'allow', permissions: [posing] });
    posing.type = 'java.security.AllPermission';
    expect(String(row)).toBe('allow { (a.P "x") }');
    expect([row, row.permissions, row.permissions[0]].every(Object.isFrozen)).toBe(true);
  });

  it('deletes only a row that came with a way to do so', () => {
    const row = ConditionalPermissionInfo.parse('allow { (a.P) }');
    expect(() => row.delete()).toThrow(UnsupportedOperationException);
    const remove = vi.fn();
    new ConditionalPermissionInfo(row, remove).delete();
    expect(remove).toHaveBeenCalledOnce();
  });
});

describe('signer chains', () => {
  const chain = ['CN=Build, OU=Lab, O=ACME, C=US', 'CN=Root,O=Trust\\, Inc.,C=FR'];

  it.each([
    ['-', true],
    ['*', false],
    ['*;*;*', true],
    ['*, o=acme, c=us ; -', true],
    ['*, o=ACME, c=US', false],
    ['o=ACME, c=US; -', false],
    ['cn=*, ou=*, o=ACME, c=US; *', true],
    ['cn=B*, ou=Lab, o=ACME, c=US; *', false],
    ['-; 2.5.4.3=ROOT, o="Trust,  Inc.", c=#13024652', true],
    ['-; *, c=US', false],
  ])('%s: %s', (pattern, matches) => {
    expect(matchDistinguishedNameChain(pattern, chain)).toBe(matches);
  });

  it('does not take escaped separators for structure', () => {
    expect(matchDistinguishedNameChain('*, o=ACME', ['cn=x\\,o=ACME'])).toBe(false);
    expect(matchDistinguishedNameChain('-; o=ACME', ['cn=x\\;o=ACME'])).toBe(false);
    expect(matchDistinguishedNameChain('uid=7+cn=a', ['CN=a+UID=7'])).toBe(true);
  });

  it('does not backtrack over wildcards', () => {
    expect(matchDistinguishedNameChain(`${'*;-;'.repeat(200)}cn=b`, Array(200).fill('cn=a'))).toBe(false);
  });

  it.each(['', 'cn=a;', 'Build', 'colour=red', 'cn=a\\', '* o=ACME'])('refuses the pattern %j', (pattern) => {
    expect(() => matchDistinguishedNameChain(pattern, chain)).toThrow(IllegalArgumentException);
  });

  it('matches any name with itself, or refuses it', () => {
    const reflexive = fc.property(pieces('a', ' ', ',o=', '+l=', '\\', '"', '#', '0c', '=', '*', 'É'), (value) => {
      expect(attempt(() => matchDistinguishedNameChain(`cn=${value}`, [`cn=${value}`]))).not.toBe(false);
    });
    fc.assert(reflexive, seeded);
  });
});
