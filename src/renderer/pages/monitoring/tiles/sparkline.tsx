import type { ReactNode } from 'react';
import type { SeriesData } from '../../../../contract/monitoring/variables';
import type { Interval } from '../data/series';
import { stateColors } from './state-colors';
import styles from './tiles.module.css';

const SIZE = 100;

/** Each stretch without a gap, as its corners. */
function runsOf({ start, step, mean }: SeriesData['points'], xOf: (time: number) => number): [number, number][][] {
  const known = mean.filter((value) => value !== null);
  const [low, high] = [Math.min(...known), Math.max(...known)];
  const runs: [number, number][][] = [];
  mean.forEach((value, index) => {
    if (value === null) return;
    if ((mean[index - 1] ?? null) === null) runs.push([]);
    const share = high > low ? (value - low) / (high - low) : 0.5;
    runs.at(-1)?.push([xOf(start + index * step), Math.round(95 - 90 * share)]);
  });
  return runs;
}

/** Fills its parent, in the current colour. */
export function Sparkline({
  data,
  interval,
  filled,
}: {
  data: SeriesData;
  interval: Interval;
  filled?: boolean;
}): ReactNode {
  const xOf = (time: number): number =>
    Number(((SIZE * (time - interval.from)) / (interval.to - interval.from)).toFixed(2));
  const runs = runsOf(data.points, xOf);
  const colorOf = stateColors(data.spans);
  return (
    <svg aria-hidden viewBox={`0 0 ${SIZE} ${SIZE}`} preserveAspectRatio="none" className={styles.sparkline}>
      {filled && (
        <path
          className={styles.area}
          d={runs.map((run) => `M${run[0]?.[0]},${SIZE} ${run.join(' ')}V${SIZE}`).join('')}
        />
      )}
      <path d={runs.map((run) => `M${run.join(' ')}h0`).join('')} />
      {data.spans.map(({ since, until, value }) => (
        <rect key={since} x={xOf(since)} y={35} width={xOf(until) - xOf(since)} height={30} fill={colorOf(value)} />
      ))}
    </svg>
  );
}
