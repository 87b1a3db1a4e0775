import { LayoutDashboard } from 'lucide-react';
import {
  type CSSProperties,
  type DragEvent,
  type PointerEvent,
  type ReactNode,
  useCallback,
  useEffect,
  useRef,
  useState,
} from 'react';
import type { Dashboard } from '../../../../contract/monitoring/dashboards';
import { type Box, bottomOf, COLUMNS, place, USUAL_SIZE } from '../../../../contract/monitoring/layout';
import { usualKind } from '../../../../contract/monitoring/terms';
import { EmptyState } from '../../../ui/feedback';
import type { TimeRange } from '../data/series';
import { titleOf } from '../tiles/kinds';
import { endDrag, useDragged } from '../variables/drag';
import styles from './dashboard.module.css';
import { addTile, canJoin, contentFor, editTile, editTiles, seriesFor, withTile } from './edits';
import { type Grab, TileFrame } from './tile-frame';

const ROW_HEIGHT = 42;
/** Room below the tiles, to drop or drag one into. */
const SPARE_ROWS = 3;

const cellStyle = ({ x, y, w, h }: Box): CSSProperties => ({
  left: `${(100 * x) / COLUMNS}%`,
  width: `${(100 * w) / COLUMNS}%`,
  top: y * ROW_HEIGHT,
  height: h * ROW_HEIGHT,
});

/** A tile in the operator's hand: where the pointer took it, and how far that has moved, in pixels of the grid. */
interface Hold {
  index: number;
  mode: 'move' | 'resize';
  start: { x: number; y: number };
  dx: number;
  dy: number;
  column: number;
}

function boxOf(tile: Box, { mode, dx, dy, column }: Hold): Box {
  const [across, down] = [Math.round(dx / column), Math.round(dy / ROW_HEIGHT)];
  return mode === 'move'
    ? { ...tile, x: tile.x + across, y: tile.y + down }
    : { ...tile, w: tile.w + across, h: tile.h + down };
}

/** Where a dragged variable would go: into a tile, or into a new one. */
type Landing = { into: number } | { into?: undefined; x: number; y: number };

export function Grid({ dashboard, range }: { dashboard?: Dashboard; range: TimeRange }): ReactNode {
  const { id = '', tiles = [] } = dashboard ?? {};
  const element = useRef<HTMLDivElement>(null);
  const [hold, setHold] = useState<Hold>();
  const [hover, setHover] = useState<Landing>();
  const dragged = useDragged();
  const landing = dragged && hover;

  const locate = useCallback(({ clientX, clientY }: PointerEvent | DragEvent) => {
    const { left, top, width } = (element.current as HTMLElement).getBoundingClientRect();
    return { x: clientX - left, y: clientY - top, column: width / COLUMNS };
  }, []);
  const grab = useCallback<Grab>(
    (event, index, mode) => {
      if (event.button !== 0) return;
      const { column, ...start } = locate(event);
      event.currentTarget.setPointerCapture(event.pointerId);
      setHold({ index, mode, start, column, dx: 0, dy: 0 });
    },
    [locate],
  );
  function follow(event: PointerEvent): void {
    if (!hold) return;
    const { x, y } = locate(event);
    setHold({ ...hold, dx: x - hold.start.x, dy: y - hold.start.y });
  }

  function landingAt(event: DragEvent): Landing | undefined {
    if (!dragged) return undefined;
    const { x, y, column } = locate(event);
    const [across, down] = [x / column, y / ROW_HEIGHT];
    const into = tiles.findIndex(
      (tile) =>
        across >= tile.x &&
        across < tile.x + tile.w &&
        down >= tile.y &&
        down < tile.y + tile.h &&
        canJoin(tile, dragged),
    );
    const { w } = USUAL_SIZE[usualKind(dragged)];
    return into >= 0 ? { into } : { x: Math.max(0, Math.floor(across / w) * w), y: Math.max(0, Math.floor(down)) };
  }
  function onDragOver(event: DragEvent): void {
    const next = landingAt(event);
    if (next) event.preventDefault();
    if (JSON.stringify(next) !== JSON.stringify(hover)) setHover(next);
  }
  function onDrop(event: DragEvent): void {
    const target = landingAt(event);
    if (!dragged || !target) return;
    event.preventDefault();
    if (target.into === undefined) void addTile(dashboard, contentFor(dragged), target);
    else editTile(id, target.into, (tile) => ({ ...tile, series: [...tile.series, seriesFor(dragged, tile.kind)] }));
    setHover(undefined);
    endDrag();
  }

  // A tile that was just added may be out of sight.
  const known = useRef(tiles.length);
  useEffect(() => {
    if (tiles.length > known.current) element.current?.children[tiles.length - 1]?.scrollIntoView({ block: 'nearest' });
    known.current = tiles.length;
  }, [tiles.length]);

  const held = hold && tiles[hold.index];
  let laid = held ? place(tiles, hold.index, boxOf(held, hold)) : tiles;
  if (landing && landing.into === undefined) laid = withTile(tiles, contentFor(dragged), landing);
  const outline = laid[hold?.index ?? landing?.into ?? tiles.length];

  return (
    <div
      className={styles.scroller}
      onDragOver={onDragOver}
      onDragLeave={({ currentTarget, relatedTarget }) =>
        currentTarget.contains(relatedTarget as Node) || setHover(undefined)
      }
      onDrop={onDrop}
    >
      {tiles.length === 0 && !landing && (
        <div className={styles.blank}>
          <EmptyState
            icon={LayoutDashboard}
            title={dashboard ? 'This dashboard is empty' : 'Build your first dashboard'}
          >
            Drag a variable here to chart it. Drop another on the chart to compare the two.
          </EmptyState>
        </div>
      )}
      <div
        ref={element}
        className={styles.grid}
        style={{ height: (bottomOf(laid) + (hold || dragged ? SPARE_ROWS : 0)) * ROW_HEIGHT }}
        onPointerMove={follow}
        onPointerUp={() => {
          if (held) editTiles(id, () => laid);
          setHold(undefined);
        }}
        onPointerCancel={() => setHold(undefined)}
      >
        {tiles.map((tile, index) => {
          const flying = hold?.index === index && hold.mode === 'move';
          const style = flying
            ? { ...cellStyle(tile), transform: `translate(${hold.dx}px, ${hold.dy}px)` }
            : cellStyle(laid[index] ?? tile);
          return (
            <div key={index} className={styles.cell} data-flying={flying || undefined} style={style}>
              <TileFrame dashboardId={id} index={index} tile={tile} range={range} onGrab={grab} />
            </div>
          );
        })}
        {outline && (
          <div className={styles.outline} style={cellStyle(outline)}>
            {landing && (landing.into === undefined ? 'New tile' : `Add to ${titleOf(outline)}`)}
          </div>
        )}
      </div>
    </div>
  );
}
