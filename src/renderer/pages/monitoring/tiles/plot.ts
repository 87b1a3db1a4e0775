import UPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import type { Threshold } from '../../../../contract/monitoring/alerts';
import type { SeriesData } from '../../../../contract/monitoring/variables';
import { axisLabels } from '../data/format';
import { hasLevel, type ViewProps } from './kinds';

export const PLOT_MARGIN = { left: 48, top: 8, right: 12 };

export interface Drawing extends Pick<ViewProps, 'tile' | 'frame' | 'limits' | 'size'> {
  /** The indexes of the series that the operator has hidden. */
  hidden: readonly number[];
}

/** A point between two gaps has no line to show it. */
function lonePoints(plot: UPlot, series: number): number[] | null {
  const values = Array.from(plot.data[series] ?? []);
  const isGap = (index: number): boolean => (values[index] ?? null) === null;
  const lone = values.flatMap((_, index) => (!isGap(index) && isGap(index - 1) && isGap(index + 1) ? index : []));
  return lone.length > 0 ? lone : null;
}

function yRange({ tile, limits }: Drawing, min: number | null, max: number | null): UPlot.Range.MinMax {
  const seen = [min, max, ...limits.filter(hasLevel).map(({ value }) => Number(value))].filter((each) => each !== null);
  const [least, most] = seen.length > 0 ? [Math.min(...seen), Math.max(...seen)] : [0, 1];
  // For a line that stays at zero, uPlot would choose 0 to 100.
  const [low, high] = UPlot.rangeNum(least, least === 0 && most === 0 ? 1 : most, 0.1, true) as [number, number];
  const from = tile.min ?? Math.min(low, (tile.max ?? Infinity) - 1);
  return [from, tile.max ?? (high > from ? high : from + 1)];
}

function drawLimit(plot: UPlot, { condition, value }: Threshold, color: string): void {
  const { ctx, bbox } = plot;
  const y = Math.round(plot.valToPos(Number(value), 'y', true));
  if (!(y >= bbox.top && y <= bbox.top + bbox.height)) return;
  ctx.save();
  ctx.fillStyle = ctx.strokeStyle = color;
  ctx.lineWidth = UPlot.pxRatio;
  ctx.setLineDash([4 * UPlot.pxRatio, 4 * UPlot.pxRatio]);
  ctx.stroke(new Path2D(`M${bbox.left} ${y + 0.5}h${bbox.width}`));
  ctx.globalAlpha = 0.07;
  ctx.fillRect(bbox.left, y, bbox.width, (condition === 'above' ? bbox.top : bbox.top + bbox.height) - y);
  ctx.restore();
}

/** Three columns for each series: the mean is its line, and a band from minimum to maximum keeps its spikes. */
function columnsOf({ frame, hidden }: Drawing): UPlot.AlignedData {
  const { start = 0, step = 0, mean = [] } = frame.series[0]?.points ?? {};
  const columns = ({ points }: SeriesData, index: number): (number | null)[][] =>
    [points.max, points.min, points.mean].map((column) => (hidden.includes(index) ? column.map(() => null) : column));
  return [mean.map((_, index) => start + index * step), ...frame.series.flatMap(columns)];
}

/** The canvas of a line chart, for a fixed number of series, in the colours of the present theme. */
export class Plot {
  readonly #plot: UPlot;
  #drawing: Drawing;

  constructor(parent: HTMLElement, drawing: Drawing) {
    this.#drawing = drawing;
    const style = getComputedStyle(parent);
    const token = (name: string): string => style.getPropertyValue(`--${name}`).trim();
    const colors = drawing.frame.series.map((_, index) => token(`series-${(index % 8) + 1}`));
    const [warning, danger] = [token('warning-mark'), token('danger')];
    // The band alone would fade where a spike is narrower than a pixel.
    const edge = (color: string): UPlot.Series => ({
      stroke: `${color}73`,
      width: 0.75,
      pxAlign: false,
      points: { show: false },
    });
    const line = (color: string): UPlot.Series => ({
      stroke: color,
      width: 1.5,
      pxAlign: false,
      ...(colors.length === 1 && { fill: `${color}14`, fillTo: (plot) => plot.scales.y?.min ?? 0 }),
      points: { show: false, filter: lonePoints, size: 4, fill: color },
    });
    const drawLimits = (plot: UPlot): void => {
      for (const limit of this.#drawing.limits.filter(hasLevel))
        drawLimit(plot, limit, limit.severity === 'critical' ? danger : warning);
    };
    const options: UPlot.Options = {
      ...drawing.size,
      padding: [PLOT_MARGIN.top, PLOT_MARGIN.right, PLOT_MARGIN.top, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, range: () => [this.#drawing.frame.from, this.#drawing.frame.to] },
        y: { range: (_, min, max) => yRange(this.#drawing, min, max) },
      },
      axes: [
        { show: false },
        {
          size: PLOT_MARGIN.left,
          gap: 6,
          space: 26,
          font: `11px ${token('sans')}`,
          stroke: token('muted'),
          ticks: { show: false },
          grid: { stroke: token('line'), width: 1 },
          values: (_, splits) => axisLabels(splits),
        },
      ],
      series: [{}, ...colors.flatMap((color) => [edge(color), edge(color), line(color)])],
      bands: colors.map((color, index) => ({ series: [index * 3 + 1, index * 3 + 2], fill: `${color}40` })),
      hooks: { drawAxes: [drawLimits] },
    };
    this.#plot = new UPlot(options, columnsOf(drawing), parent);
  }

  draw(drawing: Drawing): void {
    const { width, height } = drawing.size;
    this.#drawing = drawing;
    if (width !== this.#plot.width || height !== this.#plot.height) this.#plot.setSize({ width, height });
    this.#plot.setData(columnsOf(drawing));
  }

  destroy(): void {
    this.#plot.destroy();
  }
}
