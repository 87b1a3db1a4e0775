import { expect, test } from 'vitest';
import { DependencyIndex, edgeId, sideKey, viewOf } from '../../src/renderer/pages/dependencies/model';
import { layOut } from '../../src/renderer/ui/graph-layout';

const indexOf = (...pairs: number[][]) =>
  new DependencyIndex(pairs.map(([from, to]) => ({ from: from!, to: to!, blocked: false, via: [] })));

test('a path is the shortest, in either direction, also through cycles', () => {
  const index = indexOf([1, 2], [2, 1], [2, 3], [3, 4], [2, 4], [5, 4]);
  expect(index.pathBetween(1, 4)?.map(edgeId)).toEqual(['1>2', '2>4']);
  expect(index.pathBetween(4, 1)?.map(edgeId)).toEqual(['1>2', '2>4']);
  expect(index.pathBetween(1, 5)).toBeUndefined();
});

test('closing a side closes what was opened beyond it', () => {
  const index = indexOf([1, 2], [2, 3]);
  const expansion = new Map([
    [sideKey(1, 'providers'), 8],
    [sideKey(2, 'providers'), 8],
  ]);
  expect([...viewOf(index, 1, expansion).bundles]).toEqual([1, 2, 3]);
  expect([...viewOf(index, 1, expansion.set(sideKey(1, 'providers'), 0)).bundles]).toEqual([1]);
});

test('a hub hides the rest of its users, but never a single one', () => {
  const index = indexOf([1, 9], [2, 9], [3, 9], [4, 9]);
  const restsAt = (limit: number) => viewOf(index, 9, new Map([[sideKey(9, 'users'), limit]])).rests;
  expect(restsAt(2)).toEqual([{ id: 9, side: 'users', hidden: 2 }]);
  expect(restsAt(3)).toEqual([]);
});

test('the layout puts users before providers, and routes cycles too', () => {
  const nodes = ['a', 'b', 'c'].map((id) => ({ id, width: 100, height: 40 }));
  const edges = ['ab', 'bc', 'cb', 'ac'].map((id) => ({ id, from: id[0]!, to: id[1]! }));
  const { boxes, routes } = layOut({ direction: 'LR', nodes, edges });
  expect(boxes.get('a')!.x + 100).toBeLessThan(Math.min(boxes.get('b')!.x, boxes.get('c')!.x));
  expect(new Set([...routes.values()].map(({ path }) => path)).size).toBe(4);
  for (const { path } of routes.values()) expect(path).toMatch(/^M[\d.,C -]+$/);
});
