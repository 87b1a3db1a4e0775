import type { SeriesData } from '../../../../contract/monitoring/variables';

export type Value = NonNullable<SeriesData['value']>;
type Points = SeriesData['points'];

export interface Interval {
  from: number;
  to: number;
}

/** Live, it is the last so many seconds. */
export type TimeRange = Interval | { seconds: number };

export const isLiveRange = (range: TimeRange): range is { seconds: number } => 'seconds' in range;

export const intervalOf = (range: TimeRange, now: number): Interval =>
  isLiveRange(range) ? { from: now - range.seconds * 1000, to: now } : range;

/** Continues a series with its newest part, and forgets what lies before `from`. Both have the same step. */
export function extend(known: SeriesData, tail: SeriesData, from: number): SeriesData {
  const { start, step } = known.points;
  const first = Math.max(0, Math.floor((from - start) / step));
  const end = (tail.points.start - start) / step;
  const join = (name: 'min' | 'max' | 'mean' | 'last'): Points['min'] =>
    known.points[name].slice(first, end).concat(tail.points[name]);
  const columns = { min: join('min'), max: join('max'), mean: join('mean'), last: join('last') };

  const cut = tail.points.start;
  const spans = known.spans
    .filter(({ since, until }) => since < cut && until > from)
    .map((span) => (span.until > cut ? { ...span, until: cut } : span));
  for (const span of tail.spans) {
    const last = spans.at(-1);
    if (last?.value === span.value && last.until >= span.since)
      spans[spans.length - 1] = { ...last, until: span.until };
    else spans.push(span);
  }
  return { ...tail, points: { start: start + Math.min(first, end) * step, step, ...columns }, spans };
}

export const indexAt = ({ start, step }: Points, time: number): number => Math.floor((time - start) / step);

export function valueAt({ points, spans }: SeriesData, time: number): Value | undefined {
  return points.mean[indexAt(points, time)] ?? spans.find(({ since, until }) => since <= time && time < until)?.value;
}

export function lastValue({ points, spans }: SeriesData): Value | undefined {
  return points.last.filter((value) => value !== null).at(-1) ?? spans.at(-1)?.value;
}

export const isEmpty = (data: SeriesData): boolean => lastValue(data) === undefined;
