import '@xyflow/react/dist/base.css';
import { Background, type Edge, type Node, Panel, ReactFlow, type ReactFlowProps, useReactFlow } from '@xyflow/react';
import { Maximize, Minus, Plus } from 'lucide-react';
import type { FocusEvent, KeyboardEvent, ReactNode } from 'react';
import { IconButton } from './button';
import styles from './graph.module.css';

/** How far an arrow key moves the drawing, in pixels. */
const PANS: Record<string, [number, number]> = {
  ArrowLeft: [80, 0],
  ArrowRight: [-80, 0],
  ArrowUp: [0, 80],
  ArrowDown: [0, -80],
};

function ZoomButtons({ onUse }: { onUse?: () => void }): ReactNode {
  const flow = useReactFlow();
  return (
    <Panel position="bottom-left" className={styles.zoom} onClick={onUse}>
      <IconButton label="Zoom out" icon={Minus} onClick={() => void flow.zoomOut()} />
      <IconButton label="Zoom in" icon={Plus} onClick={() => void flow.zoomIn()} />
      <IconButton label="Fit the graph" icon={Maximize} onClick={() => void flow.fitView({ maxZoom: 1 })} />
    </Panel>
  );
}

/**
 * React Flow in the console's theme, filling its parent. Editors use it directly; LayeredGraph adds a layout.
 * It needs a ReactFlowProvider around it. `onSteer` tells of a key or a button that moved the view.
 */
export function GraphCanvas<N extends Node, E extends Edge>({
  label,
  onSteer,
  children,
  ...props
}: ReactFlowProps<N, E> & { label: string; onSteer?: () => void }): ReactNode {
  const flow = useReactFlow();
  function pan(across: number, down: number): void {
    const { x, y, zoom } = flow.getViewport();
    void flow.setViewport({ x: x + across, y: y + down, zoom });
  }
  function onKeyDown(event: KeyboardEvent): void {
    const { key, target, ctrlKey, metaKey, altKey } = event;
    const step = PANS[key];
    if (ctrlKey || metaKey || altKey || event.defaultPrevented) return;
    // The arrow keys move a selected node, where that may be moved.
    if (step && !(target as Element).matches('.selected.draggable')) pan(...step);
    else if (key === '+' || key === '=') void flow.zoomIn();
    else if (key === '-') void flow.zoomOut();
    else if (key === '0') void flow.fitView({ maxZoom: 1 });
    else return;
    event.preventDefault();
    onSteer?.();
  }
  /** Tabbing to what is out of view brings it in. */
  function onFocus({ target, currentTarget }: FocusEvent): void {
    if (!target.closest('.react-flow__viewport') || !target.matches(':focus-visible')) return;
    // The browser has scrolled the frame to it, which React Flow would undo.
    currentTarget.firstElementChild?.scrollTo(0, 0);
    const [box, room] = [target.getBoundingClientRect(), currentTarget.getBoundingClientRect()];
    if (box.left >= room.left && box.right <= room.right && box.top >= room.top && box.bottom <= room.bottom) return;
    const { x, y } = flow.screenToFlowPosition(
      { x: box.x + box.width / 2, y: box.y + box.height / 2 },
      { snapToGrid: false },
    );
    void flow.setCenter(x, y, { zoom: flow.getZoom() });
  }
  return (
    <div className={styles.canvas} onKeyDown={onKeyDown} onFocus={onFocus}>
      <ReactFlow aria-label={label} minZoom={0.15} maxZoom={1.6} proOptions={{ hideAttribution: true }} {...props}>
        <Background gap={20} />
        <ZoomButtons onUse={onSteer} />
        {children}
      </ReactFlow>
    </div>
  );
}
