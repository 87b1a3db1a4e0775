import {
  type CSSProperties,
  type KeyboardEvent,
  type PointerEvent,
  type ReactNode,
  useEffect,
  useRef,
  useState,
} from 'react';
import { createPortal } from 'react-dom';
import { formatMoment, timeTicks } from '../data/format';
import type { Interval } from '../data/series';
import { setCursor, showInterval, showLive, useCursor, zoom } from '../data/time-range';
import styles from './tiles.module.css';

export const AXIS_HEIGHT = 20;
const LEAST_DRAG = 5;
const KEY_STEPS = 60;
/** Half a label's width. */
const LABEL_MARGIN = 18;

interface Props {
  label: string;
  interval: Interval;
  /** Where the data is drawn. The time axis goes below it. */
  box: { left: number; top: number; width: number; height: number };
  /** The rows of the tooltip. */
  describe: (time: number) => ReactNode;
}

function tooltipPlace(area: DOMRect, x: number): CSSProperties {
  const left = area.left + x;
  const across = left > innerWidth - 300 ? { right: innerWidth - left + 12 } : { left: left + 12 };
  return {
    ...across,
    ...(area.top > innerHeight / 2 ? { bottom: innerHeight - Math.min(innerHeight, area.bottom) } : { top: area.top }),
  };
}

/** Lies over a chart: the time axis, the shared cursor with its tooltip, and zooming by pointer or keys. */
export function TimeSurface({ label, interval, box, describe }: Props): ReactNode {
  const { from, to } = interval;
  const element = useRef<HTMLDivElement>(null);
  const cursor = useCursor();
  /** Where the cursor is, while it is this tile's. It keeps its place as time moves under it. */
  const [own, setOwn] = useState<{ x: number; area: DOMRect }>();
  const [anchor, setAnchor] = useState<number>();
  const timeAt = (x: number): number => from + (x / box.width) * (to - from);
  const xOf = (time: number): number => ((time - from) / (to - from)) * box.width;
  const ownTime = own && timeAt(own.x);
  const owns = own !== undefined;

  useEffect(() => void (ownTime !== undefined && setCursor(ownTime)), [ownTime]);
  useEffect(() => (owns ? () => setCursor(undefined) : undefined), [owns]);

  function moveTo(place: (area: DOMRect) => number): number {
    const area = (element.current as HTMLElement).getBoundingClientRect();
    const x = Math.min(box.width, Math.max(0, place(area)));
    setOwn({ x, area });
    return x;
  }
  const follow = ({ clientX }: PointerEvent): number => moveTo(({ left }) => clientX - left);
  function endDrag(event: PointerEvent): void {
    const x = follow(event);
    setAnchor(undefined);
    if (anchor !== undefined && Math.abs(x - anchor) >= LEAST_DRAG)
      showInterval({ from: timeAt(Math.min(x, anchor)), to: timeAt(Math.max(x, anchor)) });
  }
  function onKeyDown(event: KeyboardEvent): void {
    const { key } = event;
    const step = (key === 'ArrowLeft' ? -1 : 1) * (box.width / KEY_STEPS);
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key === 'ArrowLeft' || key === 'ArrowRight') moveTo(() => (own?.x ?? box.width) + step);
    else if (key === '+' || key === '-') zoom(interval, key === '+' ? 0.5 : 2, ownTime);
    else if (key === 'Escape' && own) setOwn(undefined);
    else return;
    event.preventDefault();
  }

  return (
    <div
      ref={element}
      role="application"
      aria-label={`${label}. Arrow keys move the cursor; plus and minus zoom.`}
      tabIndex={0}
      className={styles.surface}
      style={box}
      onPointerDown={(event) => {
        if (event.button !== 0) return;
        event.currentTarget.setPointerCapture(event.pointerId);
        setAnchor(follow(event));
      }}
      onPointerMove={follow}
      onPointerUp={endDrag}
      onPointerCancel={() => setAnchor(undefined)}
      onPointerLeave={() => setOwn(undefined)}
      onBlur={() => setOwn(undefined)}
      onDoubleClick={() => showLive()}
      onKeyDown={onKeyDown}
    >
      {timeTicks(interval, box.width).map(({ time, label: text }) => (
        <div
          key={time}
          aria-hidden
          className={styles.tick}
          style={{ transform: `translateX(${Math.round(xOf(time))}px)` }}
        >
          {xOf(time) < box.width - LABEL_MARGIN && <span>{text}</span>}
        </div>
      ))}
      {own && anchor !== undefined && (
        <div className={styles.selection} style={{ left: Math.min(anchor, own.x), width: Math.abs(own.x - anchor) }} />
      )}
      {cursor !== undefined && cursor >= from && cursor <= to && (
        <div
          data-cursor
          className={styles.cursor}
          style={{ transform: `translateX(${Math.round(own?.x ?? xOf(cursor))}px)` }}
        />
      )}
      {own &&
        createPortal(
          <div role="tooltip" aria-live="polite" className={styles.tooltip} style={tooltipPlace(own.area, own.x)}>
            <strong>{formatMoment(timeAt(own.x))}</strong>
            {describe(timeAt(own.x))}
          </div>,
          document.body,
        )}
    </div>
  );
}

export function Key({ color, label, children }: { color: string; label: string; children?: ReactNode }): ReactNode {
  return (
    <span className={styles.key}>
      <i style={{ background: color }} />
      <span className="truncate">{label}</span> {children !== undefined && <b>{children}</b>}
    </span>
  );
}
