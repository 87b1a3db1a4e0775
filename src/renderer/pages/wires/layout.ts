import type { WireNode } from '../../../contract/wires';
import { layOut, type Point, type Size } from '../../ui/graph-layout';

export interface Link {
  readonly pid: string;
  readonly producer: string;
  readonly consumer: string;
}
export type Positions = ReadonlyMap<string, Point>;

export const NODE: Size = { width: 220, height: 52 };
export const GRID = 10;
const LABEL: Size = { width: 140, height: 26 };
const ROW = 100;
const COLUMN = 540;
const LANE = 32;

const snapped = ({ x, y }: Point): Point => ({ x: Math.round(x / GRID) * GRID, y: Math.round(y / GRID) * GRID });
const near = (a: Point, b: Point, { width, height }: Size): boolean =>
  Math.abs(a.x - b.x) < width && Math.abs(a.y - b.y) < height;
const pairOf = ({ producer, consumer }: Link): string => JSON.stringify([producer, consumer]);

/** Values flow from left to right. What is not wired goes below: producers to the left, consumers to the right. */
export function tidy(nodes: readonly WireNode[], links: readonly Link[]): Positions {
  const wired = new Set(links.flatMap(({ producer, consumer }) => [producer, consumer]));
  const pairs = new Map(links.filter((link) => link.producer !== link.consumer).map((link) => [pairOf(link), link]));
  const { boxes } = layOut({
    direction: 'LR',
    nodes: [...wired].sort().map((id) => ({ id, width: NODE.width, height: ROW - GRID })),
    edges: [...pairs].map(([id, { producer, consumer }]) => ({ id, from: producer, to: consumer })),
  });
  const columns = [...new Set([...boxes.values()].map(({ x }) => x))].sort((a, b) => a - b);
  const top = Math.min(...[...boxes.values()].map(({ y }) => y));
  const positions = new Map(
    [...boxes].map(([id, { x, y }]) => [id, snapped({ x: columns.indexOf(x) * COLUMN, y: y - top })]),
  );
  const below = Math.max(0, ...[...positions.values()].map(({ y }) => y + ROW));
  const next = { left: below, right: below };
  for (const { pid, producer } of nodes.filter((node) => !wired.has(node.pid))) {
    const side = producer ? 'left' : 'right';
    positions.set(pid, { x: producer ? 0 : Math.max(1, columns.length - 1) * COLUMN, y: next[side] });
    next[side] += ROW;
  }
  return positions;
}

/** Where the operator put each node. The others go where they would be tidy, or in the first free place below. */
export function positionsOf(nodes: readonly WireNode[], links: readonly Link[]): Positions {
  const positions = new Map(nodes.flatMap(({ pid, position }) => (position ? [[pid, position] as const] : [])));
  if (positions.size === nodes.length) return positions;
  const taken = [...positions.values()];
  for (const [pid, tidied] of tidy(nodes, links)) {
    if (positions.has(pid)) continue;
    const spot = { ...tidied };
    while (taken.some((other) => near(spot, other, { width: NODE.width, height: ROW - GRID }))) spot.y += GRID;
    positions.set(pid, spot);
    taken.push(spot);
  }
  return positions;
}

type Curve = readonly [Point, Point, Point, Point];

/** Wires of one pair each take a lane. One that runs backwards, or to its own node, swings round below. */
function curveOf(from: Point, to: Point, lane: number, lanes: number): Curve {
  const start = { x: from.x + NODE.width, y: from.y + NODE.height / 2 };
  const end = { x: to.x, y: to.y + NODE.height / 2 };
  const backwards = end.x < start.x;
  const reach = backwards ? 170 : Math.max(40, (end.x - start.x) / 2);
  // The middle of a cubic curve moves three quarters as far as its control points.
  const swing = (backwards ? 62 + lane * LANE : (lane - (lanes - 1) / 2) * LANE) / 0.75;
  return [start, { x: start.x + reach, y: start.y + swing }, { x: end.x - reach, y: end.y + swing }, end];
}

function pointAt([a, b, c, d]: Curve, t: number): Point {
  const along = (axis: keyof Point): number =>
    (1 - t) ** 3 * a[axis] + 3 * (1 - t) ** 2 * t * b[axis] + 3 * (1 - t) * t ** 2 * c[axis] + t ** 3 * d[axis];
  return { x: along('x'), y: along('y') };
}

export type Route = { readonly path: string; readonly label: Point };

/** How far along their curves labels may sit. Off the middle, wires that cross have fanned out and are still apart. */
const HOMES = [0.5, 0.35, 0.65];
/** Where else along its curve a label may go, as steps from its home. */
const STOPS = [0, 1, -1, 2, -2, 3, -3, 4, -4].map((step) => step * 0.03);
/** How far above or below its wire a label may go, in steps of the grid. */
const BESIDE = Array.from({ length: 24 }, (_, index) => (index % 2 ? -1 : 1) * (1 + (index >> 1)));

/** A short wire, or one that runs backwards, has room only in its middle. */
const homeOn = ([start, , , end]: Curve, home: number): number => (end.x - start.x < 1.5 * LABEL.width ? 0.5 : home);

const isFree = (spot: Point, taken: readonly Point[]): boolean => !taken.some((other) => near(spot, other, LABEL));

/** The home at which the fewest labels would cover another. */
function bestHome(curves: readonly Curve[]): number {
  const clashes = HOMES.map((home) => {
    const spots = curves.map((curve) => pointAt(curve, homeOn(curve, home)));
    return spots.filter((spot) => spots.some((other) => other !== spot && near(spot, other, LABEL))).length;
  });
  return HOMES[clashes.indexOf(Math.min(...clashes))] ?? 0.5;
}

/** On the wire if there is room, and else beside it. */
function labelSpot(curve: Curve, home: number, taken: readonly Point[]): Point {
  const first = pointAt(curve, home);
  const beside = BESIDE.map((step) => ({ x: first.x, y: first.y + step * GRID }));
  return [...STOPS.map((step) => pointAt(curve, home + step)), ...beside].find((spot) => isFree(spot, taken)) ?? first;
}

export function routesOf(links: readonly Link[], positions: Positions): ReadonlyMap<string, Route> {
  const pairs = new Map<string, Link[]>();
  for (const link of links) pairs.set(pairOf(link), [...(pairs.get(pairOf(link)) ?? []), link]);
  const curves = [...pairs.values()].flatMap((twins) =>
    twins.flatMap(({ pid, producer, consumer }, lane) => {
      const [from, to] = [positions.get(producer), positions.get(consumer)];
      return from && to ? [{ pid, rise: Math.abs(to.y - from.y), curve: curveOf(from, to, lane, twins.length) }] : [];
    }),
  );
  const home = bestHome(curves.map(({ curve }) => curve));
  const labels: Point[] = [];
  const routes = new Map<string, Route>();
  // A level wire leaves its label the least choice, so it chooses first.
  for (const { pid, curve } of curves.sort((a, b) => a.rise - b.rise)) {
    const label = labelSpot(curve, homeOn(curve, home), labels);
    const [start, ...rest] = curve.map(({ x, y }) => `${x},${y}`);
    labels.push(label);
    routes.set(pid, { path: `M${start} C${rest.join(' ')}`, label });
  }
  return routes;
}
