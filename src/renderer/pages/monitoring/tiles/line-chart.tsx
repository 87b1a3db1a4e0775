import { type ReactNode, useLayoutEffect, useRef, useState, useSyncExternalStore } from 'react';
import { formatValue, valueParts } from '../data/format';
import { indexAt, valueAt } from '../data/series';
import { useCursor } from '../data/time-range';
import { shownValue } from './figure';
import { labelOf, seriesColor, titleOf, type ViewProps } from './kinds';
import { type Drawing, Plot, PLOT_MARGIN } from './plot';
import styles from './tiles.module.css';
import { AXIS_HEIGHT, Key, TimeSurface } from './time-surface';

const LEGEND_HEIGHT = 26;
const darkScheme = matchMedia('(prefers-color-scheme: dark)');

function onSchemeChange(listener: () => void): () => void {
  darkScheme.addEventListener('change', listener);
  return () => darkScheme.removeEventListener('change', listener);
}

/** Give it a new key when its colours or the number of its series change. */
function Canvas(drawing: Drawing): ReactNode {
  const element = useRef<HTMLDivElement>(null);
  const plot = useRef<Plot>(undefined);
  useLayoutEffect(() => {
    if (plot.current) plot.current.draw(drawing);
    else plot.current = new Plot(element.current as HTMLElement, drawing);
  });
  useLayoutEffect(
    () => () => {
      plot.current?.destroy();
      plot.current = undefined;
    },
    [],
  );
  return <div ref={element} />;
}

function Legend({
  tile,
  frame,
  looks,
  hidden,
  onToggle,
}: ViewProps & Drawing & { onToggle: (index: number) => void }): ReactNode {
  const cursor = useCursor();
  return (
    <div className={styles.legend}>
      {tile.series.map((series, index) => (
        <button
          key={index}
          type="button"
          aria-pressed={!hidden.includes(index)}
          title={series.variable}
          onClick={() => onToggle(index)}
        >
          <Key color={seriesColor(index)} label={labelOf(series)}>
            {formatValue(shownValue(frame, index, cursor), looks[index] ?? {})}
          </Key>
        </button>
      ))}
    </div>
  );
}

export function LineChart(props: ViewProps): ReactNode {
  const { tile, frame, looks, size } = props;
  const dark = useSyncExternalStore(onSchemeChange, () => darkScheme.matches);
  const [hidden, setHidden] = useState<readonly number[]>([]);
  const { left, top, right } = PLOT_MARGIN;
  const height = Math.max(10, size.height - LEGEND_HEIGHT - AXIS_HEIGHT - top);
  const toggle = (index: number): void =>
    setHidden(hidden.includes(index) ? hidden.filter((each) => each !== index) : [...hidden, index]);

  const describe = (time: number): ReactNode =>
    tile.series.map((series, index) => {
      const [data, look = {}] = [frame.series[index], looks[index]];
      if (!data || hidden.includes(index)) return null;
      const [min, max] = [data.points.min, data.points.max].map(
        (column) => column[indexAt(data.points, time)] ?? undefined,
      );
      return (
        <Key key={index} color={seriesColor(index)} label={labelOf(series)}>
          {formatValue(valueAt(data, time), look)}
          {min !== max && <small>{` ${valueParts(min, look)[0]} to ${valueParts(max, look)[0]}`}</small>}
        </Key>
      );
    });

  return (
    <>
      <Canvas
        key={`${dark} ${frame.series.length}`}
        {...props}
        hidden={hidden}
        size={{ ...size, height: height + 2 * top }}
      />
      <TimeSurface
        label={titleOf(tile)}
        interval={frame}
        box={{ left, top, width: Math.max(1, size.width - left - right), height }}
        describe={describe}
      />
      <Legend {...props} hidden={hidden} onToggle={toggle} />
    </>
  );
}
