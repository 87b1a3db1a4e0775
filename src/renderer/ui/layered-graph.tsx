import {
  type Edge,
  EdgeLabelRenderer,
  type EdgeProps,
  Handle,
  type Node,
  type NodeProps,
  Position,
  ReactFlowProvider,
} from '@xyflow/react';
import { type ReactNode, useId, useMemo, useRef } from 'react';
import type { Tone } from './badge';
import { GraphCanvas } from './graph-canvas';
import { layOut, type Layout, type LayoutInput, type Point, type Size } from './graph-layout';
import styles from './graph.module.css';
import { useGraphView } from './use-graph-view';

export interface GraphNode extends Size {
  id: string;
  /** It fills the node. Put buttons or links in it for the keyboard. */
  content: ReactNode;
}

export interface GraphEdge {
  id: string;
  from: string;
  to: string;
  label?: string;
  tone?: Tone;
  dashed?: boolean;
  emphasis?: 'strong' | 'faint';
}

interface Props {
  label: string;
  direction?: LayoutInput['direction'];
  nodes: readonly GraphNode[];
  edges: readonly GraphEdge[];
  /** The node that stays in view when the graph is too large to fit, and keeps its place when the layout changes. */
  anchor?: string;
  /** The node that stays in view when a pane takes part of the room. */
  selected?: string;
  /** For a drawing within a page that scrolls: the wheel is left to the page. */
  embedded?: boolean;
  onEdgeClick?: (id: string) => void;
  onPaneClick?: () => void;
  children?: ReactNode;
}

type BoxNode = Node<{ content: ReactNode }>;
type RoutedEdge = Edge<{ edge: GraphEdge; path: string; middle: Point }>;

function Box({ data }: NodeProps<BoxNode>): ReactNode {
  return (
    <>
      <Handle type="target" position={Position.Left} className={styles.port} />
      {data.content}
      <Handle type="source" position={Position.Right} className={styles.port} />
    </>
  );
}

function Routed({ data }: EdgeProps<RoutedEdge>): ReactNode {
  const marker = useId();
  if (!data) return null;
  const { edge, path, middle } = data;
  return (
    <g className={styles.edge} data-tone={edge.tone ?? 'neutral'} data-emphasis={edge.emphasis}>
      <marker id={marker} markerUnits="userSpaceOnUse" markerWidth={8} markerHeight={8} refX={7} refY={4} orient="auto">
        <path d="M0,0.5 L7,4 L0,7.5z" />
      </marker>
      <path d={path} className={styles.reach} />
      <path
        d={path}
        className={styles.line}
        strokeDasharray={edge.dashed ? '5 4' : undefined}
        markerEnd={`url(#${marker})`}
      />
      {edge.label && (
        <EdgeLabelRenderer>
          <span className={styles.label} title={edge.label} style={{ left: middle.x, top: middle.y }}>
            {edge.label}
          </span>
        </EdgeLabelRenderer>
      )}
    </g>
  );
}

const NODE_TYPES = { box: Box };
const EDGE_TYPES = { routed: Routed };

/** Laid out again only when the shape changes, not the content. */
function useLayout({ direction = 'LR', nodes, edges }: Props): Layout {
  const sizeOf = (label: string): Size => ({ width: Math.min(240, label.length * 6.6 + 14), height: 20 });
  const shape = JSON.stringify({
    direction,
    nodes: nodes.map(({ id, width, height }) => ({ id, width, height })),
    edges: edges.map(({ id, from, to, label }) => ({ id, from, to, labelSize: label ? sizeOf(label) : undefined })),
  } satisfies LayoutInput);
  return useMemo(() => layOut(JSON.parse(shape) as LayoutInput), [shape]);
}

function Layers(props: Props): ReactNode {
  const { label, anchor = '', selected, embedded, onEdgeClick, onPaneClick, children } = props;
  const layout = useLayout(props);
  const frame = useRef<HTMLDivElement>(null);
  const onMoved = useGraphView(frame, layout, anchor, selected);

  const nodes = props.nodes.map(({ id, content }): BoxNode => {
    const { x = 0, y = 0, width, height } = layout.boxes.get(id) ?? {};
    return {
      id,
      type: 'box',
      position: { x, y },
      width,
      height,
      measured: { width, height },
      data: { content },
      style: { pointerEvents: 'all' },
    };
  });
  const edges = props.edges.flatMap((edge): RoutedEdge[] => {
    const route = layout.routes.get(edge.id);
    return route
      ? [
          {
            id: edge.id,
            type: 'routed',
            source: edge.from,
            target: edge.to,
            data: { edge, ...route },
            domAttributes: { 'aria-hidden': true },
          },
        ]
      : [];
  });

  return (
    <div ref={frame} className={styles.frame} data-clickable-edges={onEdgeClick ? '' : undefined}>
      <GraphCanvas
        label={label}
        nodes={nodes}
        edges={edges}
        nodeTypes={NODE_TYPES}
        edgeTypes={EDGE_TYPES}
        nodesDraggable={false}
        nodesConnectable={false}
        nodesFocusable={false}
        edgesFocusable={false}
        elementsSelectable={false}
        disableKeyboardA11y
        deleteKeyCode={null}
        panActivationKeyCode={null}
        zoomOnDoubleClick={false}
        zoomOnScroll={false}
        panOnScroll={!embedded}
        preventScrolling={!embedded}
        onEdgeClick={onEdgeClick && ((_, { id }) => onEdgeClick(id))}
        onPaneClick={onPaneClick}
        onMove={(event) => event && onMoved()}
        onSteer={onMoved}
      >
        {children}
      </GraphCanvas>
    </div>
  );
}

/** A read-only graph, laid out in layers. */
export function LayeredGraph(props: Props): ReactNode {
  return (
    <ReactFlowProvider>
      <Layers {...props} />
    </ReactFlowProvider>
  );
}
