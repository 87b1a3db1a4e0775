import type { ReactNode } from 'react';
import type { Tone } from '../../../ui/badge';
import { toneOf } from '../../alerts/store';
import { valueParts } from '../data/format';
import { lastValue, type Value, valueAt } from '../data/series';
import { useCursor } from '../data/time-range';
import { isBeyond, type ViewProps } from './kinds';
import { Sparkline } from './sparkline';
import styles from './tiles.module.css';

/** The value at the shared cursor, else the present one, or the last of a range in the past. */
export function shownValue(frame: ViewProps['frame'], index: number, cursor: number | undefined): Value | undefined {
  const data = frame.series[index];
  if (!data) return undefined;
  if (cursor !== undefined) return valueAt(data, cursor);
  return frame.live ? data.value : lastValue(data);
}

export function useReading({ frame, limits, looks }: ViewProps): {
  value?: Value;
  parts: [string, string];
  tone?: Tone;
} {
  const value = shownValue(frame, 0, useCursor());
  const tones = limits.filter((limit) => isBeyond(limit, value)).map(toneOf);
  return { value, parts: valueParts(value, looks[0] ?? {}), tone: tones.includes('danger') ? 'danger' : tones[0] };
}

export function Figure(props: ViewProps): ReactNode {
  const { frame, size } = props;
  const { parts, tone } = useReading(props);
  const [figure, unit] = parts;
  const [data] = frame.series;
  const letters = Math.max(4, figure.length + (unit ? 0.5 + unit.length / 2 : 0));
  const fontSize = Math.max(13, Math.min(64, size.height * 0.36, ((size.width - 24) * 1.5) / letters));
  return (
    <div className={styles.figure} data-tone={tone}>
      <p style={{ fontSize }} title={parts.join(' ')}>
        {figure} <small>{unit}</small>
      </p>
      <div>{data && <Sparkline data={data} interval={frame} filled />}</div>
    </div>
  );
}
