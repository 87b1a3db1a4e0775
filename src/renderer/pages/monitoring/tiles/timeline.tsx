import type { ReactNode } from 'react';
import type { SeriesData } from '../../../../contract/monitoring/variables';
import { toneOf } from '../../alerts/store';
import { type Interval, valueAt } from '../data/series';
import { isBeyond, labelOf, titleOf, type ViewProps } from './kinds';
import { PLOT_MARGIN } from './plot';
import { stateColors } from './state-colors';
import styles from './tiles.module.css';
import { AXIS_HEIGHT, Key, TimeSurface } from './time-surface';

const MAX_KEYS = 8;
const LEGEND_HEIGHT = 24;
const LETTER_WIDTH = 7;

type ColorOf = (state: string | boolean) => string;

interface LaneProps {
  spans: SeriesData['spans'];
  interval: Interval;
  width: number;
  colorOf: ColorOf;
}

/** One path for each colour, since there may be a state for each pixel. */
function Lane({ spans, interval: { from, to }, width, colorOf }: LaneProps): ReactNode {
  const xOf = (time: number): number => Math.round(Math.min(1, Math.max(0, (time - from) / (to - from))) * width);
  const paths = new Map<string, string>();
  const labels: ReactNode[] = [];
  for (const { since, until, value } of spans) {
    const [left, room] = [xOf(since), Math.max(1, xOf(until) - xOf(since))];
    paths.set(colorOf(value), `${paths.get(colorOf(value)) ?? ''}M${left} 0h${room}v1h${-room}z`);
    if (room > String(value).length * LETTER_WIDTH + 8)
      labels.push(
        <span key={since} style={{ left }}>
          {String(value)}
        </span>,
      );
  }
  return (
    <div className={styles.lane} style={{ width }}>
      <svg aria-hidden viewBox={`0 0 ${width} 1`} preserveAspectRatio="none">
        {[...paths].map(([color, path]) => (
          <path key={color} d={path} fill={color} />
        ))}
      </svg>
      {labels}
    </div>
  );
}

export function Timeline({ tile, frame, limits, size }: ViewProps): ReactNode {
  const spans = frame.series.flatMap((data) => data.spans);
  const usualColor = stateColors(spans);
  const colorOf: ColorOf = (state) => {
    const limit = limits.find((each) => isBeyond(each, state));
    return limit ? `var(--${toneOf(limit) === 'danger' ? 'danger' : 'warning-mark'})` : usualColor(state);
  };
  const labels = tile.series.map(labelOf);
  const longest = Math.max(...labels.map(({ length }) => length));
  const left =
    labels.length > 1 ? Math.round(Math.min(size.width / 4, longest * LETTER_WIDTH + 18)) : PLOT_MARGIN.right;
  const box = {
    left,
    top: 2,
    width: Math.max(1, size.width - left - PLOT_MARGIN.right),
    height: Math.max(8, size.height - AXIS_HEIGHT - LEGEND_HEIGHT - 2),
  };
  const describe = (time: number): ReactNode =>
    frame.series.map((data, index) => {
      const state = valueAt(data, time);
      const color = state === undefined || typeof state === 'number' ? 'none' : colorOf(state);
      return (
        <Key key={index} color={color} label={labels[index] ?? ''}>
          {String(state ?? '–')}
        </Key>
      );
    });
  return (
    <>
      <div className={styles.lanes} style={{ height: box.height, gridTemplateColumns: `${left}px auto` }}>
        {frame.series.flatMap((data, index) => [
          <span key={`label ${index}`}>{labels.length > 1 && labels[index]}</span>,
          <Lane key={index} spans={data.spans} interval={frame} width={box.width} colorOf={colorOf} />,
        ])}
      </div>
      <TimeSurface label={titleOf(tile)} interval={frame} box={box} describe={describe} />
      <div className={styles.legend}>
        {[...new Set(spans.map(({ value }) => value))]
          .sort()
          .slice(0, MAX_KEYS)
          .map((state, index) => (
            <Key key={index} color={colorOf(state)} label={String(state)} />
          ))}
      </div>
    </>
  );
}
