import type { StatusValue } from '../../../api';
import { csvCell } from '../csv';
import type { History } from './history';

/** A row for each stretch of time in which a series has data. A gap has none. */
export function toCsv(series: readonly (ReturnType<History['read']> & { name: string })[]): string {
  const lines = ['series,from,to,last,min,max,mean'];
  for (const { name, points, spans } of series) {
    const add = (from: number, to: number, ...values: (StatusValue | null | undefined)[]): number =>
      lines.push([name, new Date(from).toISOString(), new Date(to).toISOString(), ...values].map(csvCell).join(','));
    const { start, step, min, max, mean } = points;
    points.last.forEach((last, at) => {
      if (last !== null) add(start + at * step, start + (at + 1) * step, last, min[at], max[at], mean[at]);
    });
    for (const { since, until, value } of spans) add(since, until, value, null, null, null);
  }
  return lines.join('\n');
}
