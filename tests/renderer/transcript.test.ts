import { expect, it } from 'vitest';
import { bounded, clipped, commonStart } from '../../src/renderer/terminal/transcript';

it("bounds the terminal's output, and keeps the newest", () => {
  const text = clipped(Array.from({ length: 50_000 }, (_, index) => index).join('\n'));
  expect(text).toMatch(/^… The start is left out.*\n48000\n[^]*\n49999$/);
  expect(clipped('x'.repeat(1e6)).length).toBeLessThan(301_000);
  const many = (count: number, answer: string) =>
    Array.from({ length: count }, (_, id) => ({ id, line: 'log', text: answer }));
  expect(bounded(many(5, text)).map(({ id }) => id)).toEqual([4]);
  expect(bounded(many(500, 'short'))).toHaveLength(200);
});

it('completes as far as all candidates agree, in whole characters', () => {
  expect([['start ', 'stop '], ['a😀', 'a😁'], []].map(commonStart)).toEqual(['st', 'a', '']);
});
