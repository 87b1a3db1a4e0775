// What the runtime, the shell and the console say alike. No schema is loaded from here.
import type { Threshold } from './alerts';
import type { Tile } from './dashboards';
import type { JobRow, VariableRow } from './variables';

export const TILE_KINDS = ['line', 'figure', 'gauge', 'timeline'] as const;
export const MAX_TILES = 100;
export const MAX_SERIES = 12;
export const MAX_QUERIES = 100;
export const MAX_RETENTION_HOURS = 400 * 24;
export const MAX_DASHBOARD_BYTES = 2 ** 20;

export const seriesName = ({ variable, rate }: { variable: string; rate?: boolean }): string =>
  rate ? `${variable}:rate` : variable;

export const isNumeric = (variable?: Pick<VariableRow, 'type'>): boolean =>
  variable?.type !== 'STRING' && variable?.type !== 'BOOLEAN';

export const hasRate = (variable?: VariableRow): boolean => variable?.method === 'CC' && isNumeric(variable);

export const usualKind = (variable?: VariableRow): Tile['kind'] => (isNumeric(variable) ? 'line' : 'timeline');

const UNITS = { d: 86_400, h: 3_600, min: 60, s: 1 };

/** In the largest unit that divides it: `90 s`, `2 h`. */
export function durationText(seconds: number): string {
  const [unit, size] = Object.entries(UNITS).find(([, each]) => seconds > 0 && seconds % each === 0) ?? ['s', 1];
  return `${seconds / size} ${unit}`;
}

/** The seconds of `90`, `90s`, `15m`, `2 h` or `7d`. */
export function parseDuration(text: string): number | undefined {
  const [, amount, unit = 's'] = /^(\d{1,9}) ?(s|m|min|h|d)?$/.exec(text.trim().toLowerCase()) ?? [];
  return amount === undefined ? undefined : Number(amount) * UNITS[unit === 'm' ? 'min' : (unit as keyof typeof UNITS)];
}

/** Such as `above 87 for 10 s`. */
export function conditionText({ condition, value, rate, forSeconds }: Threshold): string {
  const test = condition === 'absent' ? 'no data' : `${condition} ${String(value)}${rate ? '/s' : ''}`;
  return forSeconds ? `${test} for ${durationText(forSeconds)}` : test;
}

export function scheduleText({ schedule, count }: JobRow): string {
  if (schedule > 0) return `every ${durationText(schedule)}`;
  return count === 1 ? 'each change' : `every ${count} changes`;
}
