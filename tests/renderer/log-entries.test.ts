import { expect, test } from 'vitest';

import { append, MAX_CHARACTERS, MAX_ENTRIES } from '../../src/renderer/pages/log/entries';

const entries = (from: number, length: number, message = '') =>
  Array.from({ length }, (_, index) => ({
    sequence: from + index,
    time: 0,
    level: 'INFO' as const,
    bundleId: 1,
    bundle: 'a',
    logger: 'console',
    message,
  }));
const sequences = (list: { sequence: number }[]) => list.map(({ sequence }) => sequence);

test('an entry that is both listed and appended is kept once', () => {
  expect(sequences(append(entries(0, 3), entries(1, 3)))).toEqual([0, 1, 2, 3]);
});

test('the oldest entries go when there are too many, or they are too long', () => {
  expect(append(entries(0, MAX_ENTRIES), entries(MAX_ENTRIES, 5))[0]!.sequence).toBe(5);
  expect(sequences(append([], entries(0, 5, 'x'.repeat(MAX_CHARACTERS / 2))))).toEqual([3, 4]);
  expect(sequences(append([], entries(0, 2, 'x'.repeat(MAX_CHARACTERS + 1))))).toEqual([1]);
});
