import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ConditionalPermissionInfo, PermissionInfo } from '../../../../src/api';
import {
  MAX_POLICY_BYTES,
  readLocalPermissions,
  readPolicy,
  writePolicy,
} from '../../../../src/main/kernel/security/policy-files';
import { attempt, pieces, seeded } from '../../../support/permissions';

const POLICY = `/* The doors
   of the café */
DENY { # but see below
  [com.acme.Night "a # b"]
  // (java.security.AllPermission)
  (java.io.FilePermission "/café/*" "write");
} "no // comment";
allow { (com.acme.Door "x") } allow{(com.acme.Door "y")}
# the end`;

const savedAs = (text: string) => ({
  'UTF-8 with a mark': Buffer.from(`\ufeff${text}`),
  'UTF-16 with CRLF': Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'Windows-1252 with CR': Buffer.from(text.replaceAll('\n', '\r'), 'latin1'),
  'no-break spaces': Buffer.from(text.replaceAll(' "', '\u00a0"')),
});

describe('readPolicy', () => {
  it.each(Object.entries({ text: POLICY, ...savedAs(POLICY) }))('reads comments and blocks from %s', (_, source) => {
    const { rows, warnings } = readPolicy(source);
    expect(rows.map(String)).toEqual([
      'deny { [com.acme.Night "a # b"] (java.io.FilePermission "/café/*" "write") } "no // comment"',
      'allow { (com.acme.Door "x") }',
      'allow { (com.acme.Door "y") }',
    ]);
    expect(warnings).toEqual([]);
  });

  it.each([
    ['allow { (a.P) }\n\npermit { (a.P) }', 'Line 3: expected allow or deny but found "permit { (a.P) }"'],
    ['allow {\n(a.P "x)\n(a.P "y") }', 'Line 2: a quote is never closed'],
    ['deny {\n(a.P)', 'Line 2: expected [, ( or } but found the end'],
    ['allow { (a.P) }\n/* deny { (a.P) }', 'Line 2: a comment is never closed'],
    ['allow { (a.P “x”) }', 'Line 1: expected ) but found "“x”) }"'],
  ])('refuses %j', (text, message) => {
    expect(() => readPolicy(text)).toThrow(message);
  });

  it.each([
    ['(org.osgi.framework.PackagePermission)', 'kept, but has no effect. An action is missing'],
    ['(java.io.FilePermision "a" "read")', 'Did you mean java.io.FilePermission?'],
    ['(FilePermission "a" "read")', 'Did you mean java.io.FilePermission?'],
    ['(com.acme.Door"a")', 'not a class name'],
    ['(org.osgi.framework.AdminPermission "(signer=*,o=ACME)")', 'matches no signer'],
  ])('keeps %s with a warning', (permission, message) => {
    const { rows, warnings } = readPolicy(`deny {\n${permission}\n}`);
    expect(rows[0].permissions.map(String)).toEqual([permission]);
    expect(warnings).toEqual([{ line: 2, message: expect.stringContaining(message) }]);
  });

  it('warns that an empty policy restricts nothing', () => {
    expect(readPolicy('# nothing').warnings).toEqual([{ line: 1, message: expect.stringContaining('no rows') }]);
  });

  it('reads back what writePolicy wrote', () => {
    const text = pieces('"', '\\', '\n', '\r', '#', '//', '/*', '}', ';', '\u00a0');
    const row = fc.tuple(text, fc.option(text, { nil: undefined })).map(([target, name]) => {
      return new ConditionalPermissionInfo({
        decision: 'deny',
        permissions: [new PermissionInfo('a.P', target)],
        name,
      });
    });
    const roundTrip = fc.property(fc.array(row, { maxLength: 3 }), (rows) => {
      expect(readPolicy(Buffer.from(writePolicy(rows))).rows).toEqual(rows);
    });
    fc.assert(roundTrip, seeded);
  });

  it('reads any text, or refuses it properly', () => {
    const text = pieces('allow {', '(a.P)', '(', '}', '"', '\\', '\n', '#', '/*', '*/', ';');
    const sound = fc.property(text, text, (a, b) => {
      const policy = attempt(() => readPolicy(`${a}allow { (a.P) }${b}`));
      if (policy) expect(readPolicy(writePolicy(policy.rows)).rows).toEqual(policy.rows);
      expect(readLocalPermissions(Buffer.from(`(a.Q)\n${a}${b}`)).permissions[0].type).toBe('a.Q');
    });
    fc.assert(sound, seeded);
  });
});

describe('readLocalPermissions', () => {
  const FILE = `/*
(java.security.AllPermission)
*/
# a comment
( com.acme.Door "café" );
(com.acme.Door "unclosed"
(com.acme.Door "kept")
\${unexpanded}
(java.security.AllPermission) # for now
(com.acme.Door
  "split")
  // another
(java.io.FilePermission "a" "fly")
/* (a.P)`;

  it.each(Object.entries(savedAs(FILE)))('grants nothing for an invalid line, in %s', (_, bytes) => {
    const { permissions, warnings } = readLocalPermissions(bytes);
    expect(permissions.map(({ name }) => name)).toEqual(['café', 'kept', 'a']);
    expect(warnings.map(({ line }) => line)).toEqual([6, 8, 9, 10, 11, 13, 14]);
  });

  it('gives up on a file that is something else', () => {
    const { permissions, warnings } = readLocalPermissions(Buffer.from(`${'junk\n'.repeat(2000)}(a.P)`));
    expect(permissions).toEqual([]);
    expect(warnings.at(-1)).toEqual({ line: 1000, message: expect.stringContaining('the rest is not read') });
  });

  it('stops listing warnings, but not reading', () => {
    const { permissions, warnings } = readLocalPermissions(Buffer.from(`${'junk\n'.repeat(500)}(a.P)`));
    expect([permissions.length, warnings.length]).toEqual([1, 101]);
  });
});

it.each([readPolicy, readLocalPermissions])('refuses a file past the limit, case %#', (read) => {
  expect(() => read(Buffer.alloc(MAX_POLICY_BYTES + 1, ' '))).toThrow('larger than 1 MB');
});
