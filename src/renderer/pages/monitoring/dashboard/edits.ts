import type { Dashboard, Tile } from '../../../../contract/monitoring/dashboards';
import { type Box, freeBox, place, settle, USUAL_SIZE } from '../../../../contract/monitoring/layout';
import { hasRate, MAX_SERIES, MAX_TILES, usualKind } from '../../../../contract/monitoring/terms';
import type { VariableRow } from '../../../../contract/monitoring/variables';
import { href } from '../../../state/address';
import { client } from '../../../state/client';
import { navigate, useRoute } from '../../../state/route';
import { attempt, toast } from '../../../ui/toast';
import { editDashboard } from '../data/dashboards';
import { type Content, suits, takesSeveral } from '../tiles/kinds';

export const editTiles = (id: string, change: (tiles: Tile[]) => Tile[]): void =>
  editDashboard(id, ({ tiles }) => ({ tiles: settle(change(tiles)) }));

export const editTile = (id: string, index: number, change: (tile: Tile) => Tile): void =>
  editTiles(id, (tiles) => tiles.map((tile, at) => (at === index ? change(tile) : tile)));

/** In a chart, a counter says more as a rate. */
export const seriesFor = (variable: VariableRow, kind: Tile['kind']): Tile['series'][number] => ({
  variable: variable.path,
  ...(hasRate(variable) && kind !== 'figure' && { rate: true }),
});

export const contentFor = (variable: VariableRow, kind = usualKind(variable)): Content => ({
  kind,
  series: [seriesFor(variable, kind)],
});

export const canJoin = ({ kind, series }: Tile, variable: VariableRow): boolean =>
  takesSeveral(kind) &&
  suits(kind, variable) &&
  series.length < MAX_SERIES &&
  !series.some((each) => each.variable === variable.path);

export function withTile(tiles: readonly Tile[], content: Content & Partial<Box>, at?: Pick<Box, 'x' | 'y'>): Tile[] {
  const usual = USUAL_SIZE[content.kind];
  const box = { ...freeBox(tiles, { w: content.w ?? usual.w, h: content.h ?? usual.h }), ...at };
  return place([...tiles, { ...content, ...box }], tiles.length, box);
}

/** With no dashboard, it makes the first. */
export async function addTile(
  dashboard: Dashboard | undefined,
  content: Content,
  at?: Pick<Box, 'x' | 'y'>,
): Promise<void> {
  if (dashboard && dashboard.tiles.length >= MAX_TILES)
    return toast({ title: `A dashboard holds at most ${MAX_TILES} tiles`, tone: 'warning' });
  if (dashboard) return editTiles(dashboard.id, (tiles) => withTile(tiles, content, at));
  const request = client.call('dashboards.create', { title: 'My dashboard', tiles: withTile([], content, at) });
  const made = await attempt('Could not make a dashboard', request);
  if (made) navigate(href('monitoring', made.id, useRoute.getState().params));
}
