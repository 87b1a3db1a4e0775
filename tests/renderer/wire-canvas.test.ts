import { expect, it } from 'vitest';
import { checkWireFilter, filterFor, presetOf, PRESETS } from '../../src/renderer/pages/wires/filters';
import { NODE, positionsOf, routesOf, tidy } from '../../src/renderer/pages/wires/layout';

const linksOf = (...pairs: string[]) =>
  pairs.map(([producer, consumer], index) => ({ pid: `w${index}`, producer: producer!, consumer: consumer! }));
const nodesOf = (pids: string) => [...pids].map((pid) => ({ pid }));

function expectApart(points: { x: number; y: number }[], width: number, height: number) {
  const clashes = points.flatMap((a, index) =>
    points.slice(0, index).filter((b) => Math.abs(a.x - b.x) < width && Math.abs(a.y - b.y) < height),
  );
  expect(clashes).toEqual([]);
}

it('tidies from left to right, with cycles, loops and unwired nodes', () => {
  const positions = tidy(nodesOf('abcdefg'), linksOf('ab', 'ab', 'bc', 'de', 'ed', 'ff'));
  expect([...'abc'].map((pid) => positions.get(pid)!.x)).toEqual([0, 540, 1080]);
  expect(positions.size).toBe(7);
  expectApart([...positions.values()], NODE.width, NODE.height);
});

it('leaves placed nodes alone, and keeps new ones clear of them', () => {
  const positions = positionsOf([{ pid: 'a', position: { x: 430, y: 10 } }, ...nodesOf('bc')], []);
  expect(positions.get('a')).toEqual({ x: 430, y: 10 });
  expectApart([...positions.values()], NODE.width, NODE.height);
});

it('draws duplicate and crossing wires with their labels apart', () => {
  const positions = new Map(
    Object.entries({ a: { x: 0, y: 0 }, b: { x: 0, y: 240 }, c: { x: 440, y: 0 }, d: { x: 440, y: 240 } }),
  );
  const routes = [...routesOf(linksOf('ac', 'ac', 'ac', 'ad', 'bc', 'dd', 'dd'), positions).values()];
  expect(new Set(routes.map(({ path }) => path)).size).toBe(7);
  expectApart(
    routes.map(({ label }) => label),
    136,
    24,
  );
});

it.each(['ax ay bx by cx cy', 'ax ay az bx by bz cx cy cz dx dy dz'])('keeps the labels of %s apart', (wires) => {
  const links = linksOf(...wires.split(' '));
  const positions = tidy(nodesOf([...new Set(wires.replaceAll(' ', ''))].join('')), links);
  expectApart(
    [...routesOf(links, positions).values()].map(({ label }) => label),
    136,
    24,
  );
});

it.each(PRESETS)('recognises the valid filter that "$label" writes', (preset) => {
  const filter = filterFor(preset, 7.1);
  expect([checkWireFilter(filter), presetOf(filter)]).toEqual([undefined, { preset, amount: 7.1 }]);
});
