import { ChartGantt, ChartLine, Gauge, Hash, type LucideIcon } from 'lucide-react';
import type { Threshold } from '../../../../contract/monitoring/alerts';
import type { Tile } from '../../../../contract/monitoring/dashboards';
import { isNumeric, TILE_KINDS } from '../../../../contract/monitoring/terms';
import type { VariableRow } from '../../../../contract/monitoring/variables';
import type { Frame } from '../data/feed';
import type { Look } from '../data/format';
import type { Value } from '../data/series';

export const KINDS: Record<Tile['kind'], { label: string; icon: LucideIcon }> = {
  line: { label: 'Line chart', icon: ChartLine },
  figure: { label: 'Single figure', icon: Hash },
  gauge: { label: 'Gauge', icon: Gauge },
  timeline: { label: 'State timeline', icon: ChartGantt },
};

/** One of an unknown type, such as one that is absent for now, suits all. */
export const suits = (kind: Tile['kind'], variable?: VariableRow): boolean =>
  kind === 'figure' || !variable?.type || isNumeric(variable) !== (kind === 'timeline');

export const kindsFor = (variable: VariableRow): Tile['kind'][] => TILE_KINDS.filter((kind) => suits(kind, variable));

export const takesSeveral = (kind: Tile['kind']): boolean => kind === 'line' || kind === 'timeline';

/** A tile, wherever it is. */
export type Content = Omit<Tile, 'x' | 'y' | 'w' | 'h'>;

export const labelOf = ({ variable, rate, label }: Tile['series'][number]): string =>
  label || `${variable.split('/')[1]}${rate ? ' rate' : ''}`;

export const titleOf = ({ title, series }: Content): string => title || series.map(labelOf).join(', ');

export const seriesColor = (index: number): string => `var(--series-${(index % 8) + 1})`;

/** What each kind draws from. */
export interface ViewProps {
  tile: Content;
  frame: Frame;
  /** By series. */
  looks: readonly Look[];
  /** Those of its series that are not paused. */
  limits: readonly Threshold[];
  size: { width: number; height: number };
}

export const isBeyond = ({ condition, value: limit }: Threshold, value: Value | undefined): boolean =>
  (condition === 'above' && typeof value === 'number' && value > Number(limit)) ||
  (condition === 'below' && typeof value === 'number' && value < Number(limit)) ||
  (condition === 'equals' && value !== undefined && String(value) === String(limit));

export const hasLevel = ({ condition }: Threshold): boolean => condition === 'above' || condition === 'below';
