import { ArrowRight } from 'lucide-react';
import { type PointerEvent, type ReactNode, useRef, useState } from 'react';
import { createPortal } from 'react-dom';
import { classes } from '../../ui/text';
import { editEdge } from './edge-dialog';
import styles from './regions.module.css';

/** A press that moves less than this is a click. */
const DRAG_PIXELS = 6;

interface Props {
  region: string;
  title: string;
  /** Told of the other region under the pointer. */
  onAim: (region: string | undefined) => void;
}

/** Dragged to another region, it connects the two. Clicked or pressed, it asks for the other. */
export function ConnectHandle({ region, title, onAim }: Props): ReactNode {
  const [line, setLine] = useState<{ x1: number; y1: number; x2: number; y2: number }>();
  const press = useRef({ x: 0, y: 0, dragged: false });

  function aimOf({ clientX, clientY }: PointerEvent): string | undefined {
    const name = document.elementFromPoint(clientX, clientY)?.closest<HTMLElement>('[data-region]')?.dataset.region;
    return name === region ? undefined : name;
  }
  function onPointerMove(event: PointerEvent): void {
    const { x, y, dragged } = press.current;
    const far = dragged || Math.hypot(event.clientX - x, event.clientY - y) >= DRAG_PIXELS;
    if (!far || !event.currentTarget.hasPointerCapture(event.pointerId)) return;
    press.current.dragged = true;
    setLine({ x1: x, y1: y, x2: event.clientX, y2: event.clientY });
    onAim(aimOf(event));
  }
  return (
    <>
      <button
        type="button"
        aria-label={`Connect ${title}`}
        title="Drag to the region that it should see"
        className={classes(styles.handle, 'nodrag nopan')}
        onPointerDown={({ currentTarget, pointerId, clientX, clientY }) => {
          currentTarget.setPointerCapture(pointerId);
          press.current = { x: clientX, y: clientY, dragged: false };
        }}
        onPointerMove={onPointerMove}
        onPointerUp={(event) => {
          const other = press.current.dragged ? aimOf(event) : undefined;
          if (other !== undefined) editEdge(region, other);
        }}
        onLostPointerCapture={() => {
          setLine(undefined);
          onAim(undefined);
        }}
        // A key's click has no count.
        onClick={({ detail }) => (detail === 0 || !press.current.dragged) && editEdge(region)}
      >
        <ArrowRight aria-hidden />
      </button>
      {line &&
        createPortal(
          <svg aria-hidden className={styles.band}>
            <line {...line} />
          </svg>,
          document.body,
        )}
    </>
  );
}
