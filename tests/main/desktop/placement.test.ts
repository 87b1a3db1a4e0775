import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fit, readPlacement } from '../../../src/main/desktop/placement';
import { writeFolder } from '../../support/archives';
import { temporaryFolder } from '../../support/framework';

const area = (x: number, y: number, width: number, height: number) => ({ x, y, width, height });
const laptop = area(0, 20, 1400, 880);
const left = area(-2560, 0, 2560, 1440);

it.each([
  ['stays on a second display', area(-2000, 100, 1600, 1000), [laptop, left], area(-2000, 100, 1600, 1000)],
  ['is centred when its display has gone', area(-2000, 100, 1000, 600), [laptop], area(200, 160, 1000, 600)],
  ['shrinks to a smaller display', area(-2000, 100, 1600, 1000), [laptop], laptop],
  ['comes back from over the edge', area(1300, -300, 1000, 600), [laptop, left], area(400, 20, 1000, 600)],
])('a window %s', (_, saved, displays, expected) => {
  expect(fit(saved, displays, laptop)).toEqual(expected);
});

it('forgets a state that is missing or damaged', () => {
  const folder = writeFolder(temporaryFolder(), { cut: '{"bounds":{"x"', wrong: '{"bounds":{"x":"left"}}' });
  for (const name of ['cut', 'wrong', 'none']) expect(readPlacement(join(folder, name))).toBeUndefined();
});
