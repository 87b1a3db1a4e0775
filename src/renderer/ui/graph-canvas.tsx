import '@xyflow/react/dist/base.css';
import { Background, type Edge, type Node, Panel, ReactFlow, type ReactFlowProps, useReactFlow } from '@xyflow/react';
import { Maximize, Minus, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from './button';
import styles from './graph.module.css';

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

/** React Flow in the console's theme, filling its parent. Editors use it directly; LayeredGraph adds a layout. */
export function GraphCanvas<N extends Node, E extends Edge>({
  label,
  onZoomButton,
  children,
  ...flow
}: ReactFlowProps<N, E> & { label: string; onZoomButton?: () => void }): ReactNode {
  return (
    <div className={styles.canvas}>
      <ReactFlow aria-label={label} minZoom={0.15} maxZoom={1.6} proOptions={{ hideAttribution: true }} {...flow}>
        <Background gap={20} />
        <ZoomButtons onUse={onZoomButton} />
        {children}
      </ReactFlow>
    </div>
  );
}
