import { formatDateTime } from '../../../ui/text';
import type { Interval, Value } from './series';

export interface Look {
  unit?: string;
  decimals?: number;
}

const PREFIXES = ['', 'k', 'M', 'G', 'T'];
const formats = new Map<number | undefined, Intl.NumberFormat>();

function digits(value: number, decimals?: number): string {
  const size = Math.abs(value);
  if (size >= 1e15 || (size > 0 && size < 1e-4 && decimals === undefined)) return value.toExponential(2);
  if (decimals === undefined && size >= 1000) return digits(value, 0);
  const options = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  const format =
    formats.get(decimals) ??
    new Intl.NumberFormat('en', decimals === undefined ? { maximumSignificantDigits: 4 } : options);
  formats.set(decimals, format);
  return format.format(value);
}

const thousands = (value: number): number =>
  Math.max(0, Math.min(PREFIXES.length - 1, Math.floor(Math.log10(Math.abs(value)) / 3)));

/** The figure and its unit. Bytes take a prefix. */
export function valueParts(value: Value | undefined, { unit = '', decimals }: Look): [string, string] {
  if (typeof value !== 'number') return [value === undefined ? '–' : String(value), ''];
  const power = /^B(\/s)?$/.test(unit) ? thousands(value) : 0;
  return [digits(value / 1000 ** power, decimals ?? (power > 0 ? 1 : undefined)), PREFIXES[power] + unit];
}

export const formatValue = (value: Value | undefined, look: Look): string => valueParts(value, look).join(' ').trim();

/** Short labels for an axis, with as many decimals as tell them apart. */
export function axisLabels(values: readonly number[]): string[] {
  const largest = Math.max(...values.map(Math.abs));
  const power = largest >= 10_000 ? thousands(largest) : 0;
  const scaled = values.map((value) => value / 1000 ** power);
  const fits = (decimals: number): boolean =>
    scaled.every((value) => Math.abs(value - Number(value.toFixed(decimals))) < 1e-9);
  const decimals = [0, 1, 2, 3, 4, 5, 6].find(fits);
  return scaled.map((value) => (value === 0 ? '0' : digits(value, decimals) + PREFIXES[power]));
}

export const unitOf = (unit = '', rate?: boolean): string => (rate ? `${unit}/s` : unit);

const DAY = 86_400_000;
const TICK_SECONDS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200];
const TICK_STEPS = [
  ...TICK_SECONDS.map((each) => each * 1000),
  ...[1, 2, 7, 14, 30, 90, 180].map((each) => each * DAY),
];
const TICK_ROOM = 66;
const offsetAt = (time: number): number => new Date(time).getTimezoneOffset() * 60_000;

/** Round local times, as many as fit the width. */
export function timeTicks({ from, to }: Interval, width: number): { time: number; label: string }[] {
  const step = TICK_STEPS.find((each) => (each / (to - from)) * width >= TICK_ROOM) ?? to - from;
  const ticks = [];
  for (let local = Math.ceil((from - offsetAt(from)) / step) * step; ; local += step) {
    // Ticks that are hours apart follow the clock when summer time begins or ends.
    const time = local + offsetAt(step > 3_600_000 ? local + offsetAt(from) : from);
    if (!(time <= to)) return ticks;
    const text = formatDateTime(time);
    const isDay = step >= 3_600_000 && text.endsWith('00:00:00');
    ticks.push({ time, label: isDay ? text.slice(5, 10) : text.slice(11, step < 60_000 ? 19 : 16) });
  }
}

/** With the date where that is not today's. */
export function formatMoment(time: number): string {
  const text = formatDateTime(time);
  return text.slice(0, 10) === formatDateTime(Date.now()).slice(0, 10) ? text.slice(11) : text;
}
