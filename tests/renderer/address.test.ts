import fc from 'fast-check';
import { expect, test } from 'vitest';
import { href, parseRoute, toId } from '../../src/renderer/state/address';

test('any item and parameter survive the address', () => {
  const text = fc.string({ unit: 'binary', minLength: 1 });
  const property = fc.property(text, text, (item, q) => {
    const { hash } = new URL(href('problems', item, { q, empty: '' }), 'http://localhost');
    expect(parseRoute(hash)).toEqual({ page: 'problems', item, params: { q } });
  });
  fc.assert(property, { seed: 1 });
});

test('a mangled address still gives a route', () => {
  expect(parseRoute('').page).toBe('');
  expect(parseRoute('#/bundles/')).toEqual({ page: 'bundles', item: undefined, params: {} });
  expect(parseRoute('#/bundles/%E0%A4%A').item).toBe('%E0%A4%A');
  expect(['0', '12', '', '-1', '1e3'].map(toId)).toEqual([0, 12, undefined, undefined, undefined]);
});
