import { expect, test } from 'vitest';
import { BundleLocationCondition, BundleSignerCondition } from '../../src/api';
import { audienceOf, changesOf, keyed, textOf } from '../../src/renderer/pages/policy/rows';
import { checkCondition, checkPermission } from '../../src/renderer/pages/policy/validation';
import { readableName } from '../../src/contract/signer-name';
import { startRuntime } from '../support/runtime';

const table = (names: string) => keyed([...names].map((name) => ({ name: name.toLowerCase(), encoded: name })));
const changes = (before: string, after: string) =>
  changesOf(table(before), table(after)).map(({ kind, row }) => `${row.key} ${kind}`);

test('a draft has the fewest changes that explain it', () => {
  expect(changes('abcd', 'abcd')).toEqual([]);
  expect(changes('abcd', 'bcda')).toEqual(['a moved']);
  expect(changes('abcd', 'dabc')).toEqual(['d moved']);
  expect(changes('abcd', 'xaCd')).toEqual(['x new', 'c edited', 'b removed']);
  expect(changes('ab', 'aba')).toEqual(['a+ new']);
});

test('a row says whom it applies to', () => {
  const conditions = [
    { type: BundleLocationCondition, args: ['file:*'] },
    { type: BundleSignerCondition, args: ['o=ACME', '!'] },
    { type: 'acme.Night', args: ['22'] },
  ];
  expect(audienceOf({ conditions: [] })).toBe('Every bundle');
  expect(audienceOf({ conditions })).toBe(
    'Bundles from file:* and not signed by o=ACME and for which [acme.Night "22"] holds',
  );
});

test('the form refuses what would have no effect', () => {
  expect(checkPermission({ type: 'java.io.FilePermission', name: '/a', actions: 'read' })).toBeUndefined();
  expect(checkPermission({ type: 'java.io.FilePermission', name: '/a', actions: 'fly' })).toContain('fly');
  expect(checkCondition({ type: BundleSignerCondition, args: ['*, o=ACME; -'] })).toBeUndefined();
  expect(checkCondition({ type: BundleSignerCondition, args: ['ACME'] })).toContain('ACME');
});

test('a signer’s name shows its address, unless that could pose as more of the name', () => {
  const email = (text: string) => `1.2.840.113549.1.9.1=#1609${Buffer.from(text).toString('hex')}`;
  expect(readableName(`${email('a@acme.io')},O=A\\,B,C=US`)).toBe('EMAILADDRESS=a@acme.io, O=A\\,B, C=US');
  expect(readableName(email('a@b,O=Big'))).toBe(email('a@b,O=Big'));
});

test('the text view shows rows as the runtime writes them', async () => {
  const { call } = await startRuntime();
  const { rows } = await call('policy.parse', { source: String.raw`deny { [a.B "x\"y" ""] (a.C "C:\\-") } "a\nb"` });
  const policy = await call('policy.replace', { rows: [...rows, ...(await call('policy.get', {})).rows] });
  expect(textOf(policy.rows)).toBe(policy.text);
});
