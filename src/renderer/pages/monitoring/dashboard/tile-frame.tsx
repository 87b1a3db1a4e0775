import { BellPlus, BellRing, Copy, Download, Ellipsis, Pencil, Trash2 } from 'lucide-react';
import { type KeyboardEvent, memo, type PointerEvent, type ReactNode, useState } from 'react';
import type { Tile } from '../../../../contract/monitoring/dashboards';
import { place } from '../../../../contract/monitoring/layout';
import { seriesName } from '../../../../contract/monitoring/terms';
import { href } from '../../../state/address';
import { useRefusal } from '../../../state/roles';
import { IconButton } from '../../../ui/button';
import { showDialog } from '../../../ui/dialog';
import { Menu, type MenuItem } from '../../../ui/menu';
import { toneOf, useThresholdsOf } from '../../alerts/store';
import { editThreshold } from '../../alerts/threshold-dialog';
import { downloadCsv } from '../data/files';
import type { TimeRange } from '../data/series';
import { titleOf } from '../tiles/kinds';
import { TileBody } from '../tiles/tile-body';
import styles from './dashboard.module.css';
import { editTile, editTiles, withTile } from './edits';
import { TileDialog } from './tile-dialog';

export type Grab = (event: PointerEvent, index: number, mode: 'move' | 'resize') => void;

interface Props {
  dashboardId: string;
  index: number;
  tile: Tile;
  range: TimeRange;
  onGrab: Grab;
}

const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** Tiles float up, so a step up or down goes as far as it takes to pass a neighbour. */
function nudge(tiles: Tile[], index: number, [across, down]: [number, number], resize: boolean): Tile[] {
  const tile = tiles[index];
  if (!tile) return tiles;
  if (resize) return place(tiles, index, { ...tile, w: tile.w + across, h: tile.h + down });
  if (across !== 0) return place(tiles, index, { ...tile, x: tile.x + across });
  const reach = Math.max(...tiles.map(({ y, h }) => y + h));
  for (let rows = 1; rows <= reach; rows++) {
    const moved = place(tiles, index, { ...tile, y: tile.y + down * rows });
    if (moved[index]?.y !== tile.y) return moved;
  }
  return tiles;
}

export const TileFrame = memo(function TileFrame({ dashboardId, index, tile, range, onGrab }: Props): ReactNode {
  const title = titleOf(tile);
  const names = tile.series.map(seriesName);
  const firing = useThresholdsOf(names).find(({ state }) => state === 'firing')?.threshold;
  const [moved, setMoved] = useState(false);
  const fixed = useRefusal('dashboards.save') !== undefined;
  const remove = (): void => editTiles(dashboardId, (tiles) => tiles.filter((_, at) => at !== index));
  const edit = (): void =>
    showDialog((close) => (
      <TileDialog
        content={tile}
        onClose={close}
        onSave={(content) => editTile(dashboardId, index, ({ x, y, w, h }) => ({ ...content, x, y, w, h }))}
      />
    ));
  function onKeyDown(event: KeyboardEvent): void {
    const arrow = ARROWS[event.key];
    if (arrow) editTiles(dashboardId, (tiles) => nudge(tiles, index, arrow, event.shiftKey));
    else if (event.key === 'Enter') edit();
    else if (event.key === 'Delete') remove();
    else return;
    event.preventDefault();
    setMoved(true);
    const { currentTarget } = event;
    requestAnimationFrame(() => currentTarget.scrollIntoView({ block: 'nearest' }));
  }
  const { variable, rate } = tile.series[0] ?? {};
  const items: (MenuItem | 'separator')[] = [
    { label: 'Edit…', needs: 'dashboards.save', icon: Pencil, run: edit },
    {
      label: 'Add a threshold…',
      needs: 'thresholds.save',
      icon: BellPlus,
      run: () => editThreshold({ variable, rate }),
    },
    {
      label: 'Duplicate',
      needs: 'dashboards.save',
      icon: Copy,
      run: () => editTiles(dashboardId, (tiles) => withTile(tiles, tile)),
    },
    { label: 'Download CSV', icon: Download, run: () => downloadCsv(title, names, range) },
    'separator',
    { label: 'Remove', needs: 'dashboards.save', icon: Trash2, danger: true, run: remove },
  ];
  return (
    <article aria-label={title} className={styles.tile} data-firing={firing && toneOf(firing)}>
      <header>
        {fixed ? (
          <span className={styles.handle} data-fixed title={title}>
            {title}
          </span>
        ) : (
          <button
            type="button"
            className={styles.handle}
            title="Drag, or use the arrow keys, to move. Shift and arrows resize. Enter edits."
            onPointerDown={(event) => onGrab(event, index, 'move')}
            onDoubleClick={edit}
            onKeyDown={onKeyDown}
            onBlur={() => setMoved(false)}
          >
            {title}
          </button>
        )}
        <Menu items={items}>
          <IconButton label={`Actions for ${title}`} icon={Ellipsis} />
        </Menu>
        {firing && (
          <a
            href={href('alerts')}
            className={styles.bell}
            data-tone={toneOf(firing)}
            title={firing.name}
            aria-label={`Firing: ${firing.name}`}
          >
            <BellRing aria-hidden />
          </a>
        )}
      </header>
      <TileBody tile={tile} range={range} />
      <span role="status" className="visually-hidden">
        {moved && `Column ${tile.x + 1}, row ${tile.y + 1}, ${tile.w} wide, ${tile.h} high`}
      </span>
      {!fixed && (
        <div
          aria-hidden
          data-resizer
          className={styles.corner}
          onPointerDown={(event) => onGrab(event, index, 'resize')}
        />
      )}
    </article>
  );
});
