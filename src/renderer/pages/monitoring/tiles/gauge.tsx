import type { ReactNode } from 'react';
import { toneOf } from '../../alerts/store';
import { axisLabels } from '../data/format';
import { useReading } from './figure';
import { hasLevel, titleOf, type ViewProps } from './kinds';
import styles from './tiles.module.css';

const SWEEP = (4 / 3) * Math.PI;

/** A part of the dial, between two shares of its sweep. */
function arc(radius: number, from: number, to: number): string {
  const at = (share: number): string => {
    const angle = (share - 0.5) * SWEEP;
    return `${(radius * Math.sin(angle)).toFixed(2)} ${(-radius * Math.cos(angle)).toFixed(2)}`;
  };
  return `M${at(from)}A${radius} ${radius} 0 ${Number((to - from) * SWEEP > Math.PI)} 1 ${at(to)}`;
}

/** The next of 1, 2, 5, 10, 20… */
function roundUp(value: number): number {
  if (value <= 0) return 0;
  const power = 10 ** Math.floor(Math.log10(value));
  return ([1, 2, 5].find((step) => step * power >= value) ?? 10) * power;
}

/** What the tile leaves open takes in zero, the data and the thresholds. */
function scaleOf({ tile, frame, limits }: ViewProps): [number, number] {
  const { min = [], max = [] } = frame.series[0]?.points ?? {};
  const levels = limits.filter(hasLevel).map(({ value }) => Number(value));
  const seen = [0, ...min, ...max, ...levels].filter((value) => value !== null);
  const low = tile.min ?? 0 - roundUp(-Math.min(...seen));
  const high = tile.max ?? roundUp(Math.max(...seen));
  return [low, high > low ? high : low + 1];
}

export function Gauge(props: ViewProps): ReactNode {
  const { value, parts, tone } = useReading(props);
  const [figure, unit] = parts;
  const [low, high] = scaleOf(props);
  const shareOf = (level: number): number => Math.min(1, Math.max(0, (level - low) / (high - low)));
  const labels = axisLabels([low, high]);
  return (
    <svg
      role="img"
      aria-label={`${titleOf(props.tile)}: ${parts.join(' ')}`}
      viewBox="-62 -58 124 100"
      className={styles.gauge}
      data-tone={tone}
    >
      <path d={arc(44, 0, 1)} className={styles.track} />
      {typeof value === 'number' && <path d={arc(44, 0, shareOf(value))} className={styles.level} />}
      {props.limits.filter(hasLevel).map((limit) => {
        const share = shareOf(Number(limit.value));
        const path = limit.condition === 'above' ? arc(53, share, 1) : arc(53, 0, share);
        return <path key={limit.name} d={path} data-tone={toneOf(limit)} className={styles.zone} />;
      })}
      <text y={5} fontSize={Math.min(22, 110 / figure.length)} className={styles.reading}>
        {figure}
      </text>
      <text y={19}>{unit}</text>
      <text x={-38} y={38}>
        {labels[0]}
      </text>
      <text x={38} y={38}>
        {labels[1]}
      </text>
    </svg>
  );
}
