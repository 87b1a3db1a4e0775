import { readFileSync } from 'node:fs';
import { z } from 'zod';

const area = z.object({ x: z.int(), y: z.int(), width: z.int().positive(), height: z.int().positive() });
const placement = z.object({ bounds: area, maximized: z.boolean(), fullScreen: z.boolean() });

export type Area = z.infer<typeof area>;
export type Placement = z.infer<typeof placement>;

/** Undefined if there is none, or it is damaged. */
export function readPlacement(file: string): Placement | undefined {
  try {
    return placement.parse(JSON.parse(readFileSync(file, 'utf8')));
  } catch {
    return undefined;
  }
}

function overlap(a: Area, b: Area): number {
  const width = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x);
  const height = Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y);
  return Math.max(0, width) * Math.max(0, height);
}

/** Moves the bounds wholly onto the display that shows most of them. If none does, they are centred on `primary`. */
export function fit(bounds: Area, displays: readonly Area[], primary: Area): Area {
  const best = displays.reduce((a, b) => (overlap(bounds, b) > overlap(bounds, a) ? b : a), primary);
  const [width, height] = [Math.min(bounds.width, best.width), Math.min(bounds.height, best.height)];
  const place = (wanted: number, start: number, room: number): number =>
    overlap(bounds, best) > 0 ? Math.min(Math.max(wanted, start), start + room) : start + Math.floor(room / 2);
  return {
    x: place(bounds.x, best.x, best.width - width),
    y: place(bounds.y, best.y, best.height - height),
    width,
    height,
  };
}
