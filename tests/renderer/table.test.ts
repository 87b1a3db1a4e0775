import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { sortRows } from '../../src/renderer/ui/table-model';
import { createTableSearch } from '../../src/renderer/ui/table-search';
import { compareText } from '../../src/renderer/ui/text';

afterEach(() => void vi.useRealTimers());

test('a column sorts as a plain stable sort does, whatever it has sorted before', () => {
  const columns = [{ header: 'Name', cell: () => null, sortBy: ({ name }) => name }];
  const names = fc.array(fc.stringMatching(/^[abB.0129]{0,4}$/), { maxLength: 30 });
  fc.assert(
    fc.property(names, fc.boolean(), (given, descending) => {
      const rows = given.map((name, id) => ({ id, name }));
      const expected = [...rows].sort((a, b) => (descending ? -1 : 1) * compareText(a.name, b.name));
      expect(sortRows(rows, columns, { header: 'Name', descending })).toEqual(expected);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('numbers sort by value, and equal ones keep their order', () => {
  const columns = [{ header: 'Ranking', cell: () => null, sortBy: ({ ranking }) => ranking }];
  const rows = [10, 0, -2.5, 9, 0, Infinity].map((ranking, id) => ({ id, ranking }));
  const ids = (descending) => sortRows(rows, columns, { header: 'Ranking', descending }).map(({ id }) => id);
  expect(ids(false)).toEqual([2, 1, 4, 3, 0, 5]);
  expect(ids(true)).toEqual([5, 0, 3, 1, 4, 2]);
});

test('a search finds an id, or every word in any case and order', () => {
  const rows = ['Alpha Sensor', 'beta sensor 3', 'gamma'].map((name, index) => ({ id: index + 1, name }));
  const { filter } = createTableSearch<(typeof rows)[0]>(({ name }) => name);
  const found = (search) => filter(rows, search).map(({ id }) => id);
  expect(['SENSOR', 'sensor alp', ' 3 ', '  ', 'delta'].map(found)).toEqual([[1, 2], [1], [2, 3], [1, 2, 3], []]);
});

test('texts are prepared a slice at a time, and made once', () => {
  vi.useFakeTimers();
  const rows = Array.from({ length: 2500 }, (_, id) => ({ id }));
  const textOf = vi.fn(({ id }) => `row${id}`);
  const { prepare, filter } = createTableSearch(textOf);
  const giveUp = prepare(rows);
  vi.advanceTimersToNextTimer();
  giveUp();
  vi.runAllTimers();
  expect(textOf).toHaveBeenCalledTimes(1000);
  expect(filter(rows, 'row2499')).toEqual([{ id: 2499 }]);
  expect(textOf).toHaveBeenCalledTimes(2500);
});
