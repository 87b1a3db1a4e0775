import { CircleAlert } from 'lucide-react';
import { type ComponentType, type ReactNode, type RefObject, useEffect, useRef, useState } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { seriesName } from '../../../../contract/monitoring/terms';
import type { VariableRow } from '../../../../contract/monitoring/variables';
import { useThresholdsOf } from '../../alerts/store';
import { type Frame, useFrame } from '../data/feed';
import { unitOf } from '../data/format';
import { variableAt, variables } from '../data/mirrors';
import { isEmpty, type TimeRange } from '../data/series';
import { Figure } from './figure';
import { Gauge } from './gauge';
import { type Content, KINDS, suits, type ViewProps } from './kinds';
import { LineChart } from './line-chart';
import styles from './tiles.module.css';
import { Timeline } from './timeline';

const VIEWS: Record<Content['kind'], ComponentType<ViewProps>> = {
  line: LineChart,
  figure: Figure,
  gauge: Gauge,
  timeline: Timeline,
};

/** The number of points follows the width in such steps, so that resizing does not ask for each pixel. */
const WIDTH_STEP = 100;

function useViewport(element: RefObject<HTMLElement | null>): { size: ViewProps['size']; visible: boolean } {
  const [size, setSize] = useState({ width: 0, height: 0 });
  const [visible, setVisible] = useState(false);
  useEffect(() => {
    const node = element.current;
    if (!node) return;
    const observers = [
      new ResizeObserver(() => setSize({ width: node.clientWidth, height: node.clientHeight })),
      new IntersectionObserver((entries) => setVisible(entries.at(-1)?.isIntersecting ?? false)),
    ];
    for (const observer of observers) observer.observe(node);
    return () => observers.forEach((observer) => observer.disconnect());
  }, [element]);
  return { size, visible };
}

function problemOf(tile: Content, frame: Frame, rows: readonly (VariableRow | undefined)[]): string | undefined {
  const misfit = rows.find((row) => !suits(tile.kind, row));
  if (misfit)
    return `A ${KINDS[tile.kind].label.toLowerCase()} cannot show the ${misfit.type?.toLowerCase()} ${misfit.path}.`;
  return frame.error ?? (frame.live ? frame.series.find(({ error }) => error)?.error : undefined);
}

/** Draws a tile, and follows its series while it is in view. */
export function TileBody({ tile, range }: { tile: Content; range: TimeRange }): ReactNode {
  const element = useRef<HTMLDivElement>(null);
  const { size, visible } = useViewport(element);
  const names = tile.series.map(seriesName);
  const points = Math.min(4_000, Math.ceil(size.width / WIDTH_STEP) * WIDTH_STEP);
  const frame = useFrame(visible && points > 0 ? { names, range, points } : undefined);
  const rows = variables.use(useShallow(() => tile.series.map(({ variable }) => variableAt(variable))));
  const limits = useThresholdsOf(names).map(({ threshold }) => threshold);
  const looks = tile.series.map(({ rate }, index) => ({
    unit: tile.unit ?? unitOf(rows[index]?.unit, rate),
    decimals: tile.decimals,
  }));

  const View = VIEWS[tile.kind];
  const problem = frame && problemOf(tile, frame, rows);
  const absent = frame?.live && tile.series.find((_, index) => !rows[index]);
  const empty = frame?.series.every(isEmpty);
  const note = absent ? `${absent.variable} is not published now` : empty && 'No data in this time range';
  return (
    <div className={styles.body}>
      {problem ? (
        <p className={styles.note} data-tone="danger" title={problem}>
          <CircleAlert aria-hidden /> <span>{problem}</span>
        </p>
      ) : (
        note && (
          <p className={styles.note} data-tone="neutral" title={note}>
            <span>{note}</span>
          </p>
        )
      )}
      <div ref={element} className={styles.view}>
        {frame && size.width > 0 && <View {...{ tile, frame, looks, limits, size }} />}
      </div>
    </div>
  );
}
