import { describe, expect, it } from 'vitest';
import { median, medianOf, runOnce } from './measure.js';
import { formatTable, verdictOf } from './table.js';

describe('the benchmark', () => {
  const half = { ratio: 0.5 };

  it.each([
    [{ ours: 5, peer: { value: 10 }, target: half }, 'met'],
    [{ ours: 6, peer: { value: 10 }, target: half }, 'MISSED'],
    [{ ours: 1, peer: { value: 10 }, target: half, fault: 'wrong answer' }, 'MISSED'],
    [{ peer: { value: 10 }, target: half }, 'MISSED'],
    [{ ours: 1, peer: {}, target: half }, 'not measured'],
    [{ ours: 5, peer: { atLeast: 10 }, target: half }, 'met'],
    [{ ours: 6, peer: { atLeast: 10 }, target: half }, 'not measured'],
    [{ ours: 201, peer: {}, target: { value: 200 } }, 'MISSED'],
    [{ ours: 1, peer: { value: 10 } }, ''],
  ])('judges %j as %j', (row, verdict) => expect(verdictOf(row)).toBe(verdict));

  it('prints a figure with its peer, ratio, target and verdict', () => {
    const table = formatTable([{ work: 'w', unit: 'ms', ours: 12.345, peer: { name: 'P', value: 100 }, target: half }]);
    expect(table.split('\n')[1].split(/ {2,}/)).toEqual(['w', '12.3 ms', 'P', '100 ms', '0.12', '≤ 0.5', 'met']);
  });

  it('takes medians, and stops at a process that does not answer', () => {
    expect([median([9, 1, 2]), median([1, 2, 4, 9])]).toEqual([2, 3]);
    const spin = () => runOnce(process.execPath, ['-e', 'setTimeout(() => {}, 60_000)'], 50);
    expect(medianOf(3, spin)).toEqual({ failure: 'no answer in 0.05 s', timedOut: true });
  });
});
