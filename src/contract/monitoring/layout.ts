// A dashboard's grid, in which tiles float up and never overlap.
import type { Tile } from './dashboards';

export const COLUMNS = 24;
/** Of one tile. */
export const MAX_ROWS = 24;
const LEAST = 3;

export type Box = Pick<Tile, 'x' | 'y' | 'w' | 'h'>;

export const USUAL_SIZE: Record<Tile['kind'], Pick<Box, 'w' | 'h'>> = {
  line: { w: 12, h: 6 },
  figure: { w: 6, h: 3 },
  gauge: { w: 6, h: 4 },
  timeline: { w: 12, h: 3 },
};

const sharesColumns = (a: Box, b: Box): boolean => a.x < b.x + b.w && b.x < a.x + a.w;
const overlaps = (a: Box, b: Box): boolean => sharesColumns(a, b) && a.y < b.y + b.h && b.y < a.y + a.h;
const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));

export const bottomOf = (boxes: readonly Box[]): number => Math.max(0, ...boxes.map(({ y, h }) => y + h));

/** Stacks the tiles from the top, in the order of their rows. The list keeps its order. */
export function settle<T extends Box>(tiles: readonly T[], rowOf = (tile: T): number => tile.y): T[] {
  const settled = [...tiles];
  const placed: T[] = [];
  for (const [index, tile] of [...tiles.entries()].sort(([, a], [, b]) => rowOf(a) - rowOf(b))) {
    const y = bottomOf(placed.filter((other) => sharesColumns(tile, other)));
    placed.push((settled[index] = y === tile.y ? tile : { ...tile, y }));
  }
  return settled;
}

/** Moves or resizes one tile. The others make room. */
export function place<T extends Box>(tiles: readonly T[], index: number, box: Box): T[] {
  const tile = tiles[index];
  if (!tile) return [...tiles];
  const w = clamp(box.w, LEAST, box.w === tile.w ? COLUMNS : COLUMNS - box.x);
  const moved = {
    ...tile,
    w,
    h: clamp(box.h, LEAST, MAX_ROWS),
    x: clamp(box.x, 0, COLUMNS - w),
    y: Math.max(0, box.y),
  };
  // Going down, it passes a tile once that fits in the room which it has left.
  const row = moved.y > tile.y ? moved.y + moved.h : moved.y;
  const rowOf = (each: T): number => {
    if (each === moved) return row - 0.5;
    return moved.y > tile.y && each.y > tile.y ? Math.max(each.y, each.y + each.h - 1) : each.y;
  };
  const below = tiles.map((each, at) => (at === index ? moved : each));
  return settle(below, rowOf);
}

/** The first place, in reading order, where a tile of this size fits. */
export function freeBox(tiles: readonly Box[], size: Pick<Box, 'w' | 'h'>): Box {
  for (const y of [0, ...tiles.map((tile) => tile.y + tile.h)].sort((a, b) => a - b)) {
    for (let x = 0; x + size.w <= COLUMNS; x++) {
      const box = { x, y, w: size.w, h: size.h };
      if (!tiles.some((tile) => overlaps(tile, box))) return box;
    }
  }
  return { x: 0, y: bottomOf(tiles), w: COLUMNS, h: size.h };
}
