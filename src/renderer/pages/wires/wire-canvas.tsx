import { type FinalConnectionState, type OnNodesChange, useUpdateNodeInternals } from '@xyflow/react';
import { type KeyboardEvent, type ReactNode, useEffect, useMemo, useRef, useState } from 'react';
import { useRefusal } from '../../state/roles';
import { useRoute } from '../../state/route';
import { GraphCanvas } from '../../ui/graph-canvas';
import { searchFor } from '../../ui/text';
import { attempt } from '../../ui/toast';
import { useGraphView } from '../../ui/use-graph-view';
import { createWire, moveNodes, open } from './actions';
import { GRID, NODE, type Positions, positionsOf, routesOf } from './layout';
import { roleOf, ServiceNode, type ServiceNodeType } from './service-node';
import { useBoard } from './store';
import { WireEdge, type WireEdgeType } from './wire-edge';
import styles from './wires.module.css';

const NODE_TYPES = { service: ServiceNode };
const EDGE_TYPES = { wire: WireEdge };
const SNAP: [number, number] = [GRID, GRID];
const NONE: Positions = new Map();
const KEYS_HELP = 'Press Enter to select it, and then the arrow keys to move it. Its ports start a new wire.';
const ARIA_LABELS = { 'node.a11yDescription.default': KEYS_HELP, 'node.a11yDescription.keyboardDisabled': KEYS_HELP };

const pidOf = (element: Element | null): string | undefined =>
  element?.closest<HTMLElement>('.react-flow__node')?.dataset.id;

/** Selection and dragging. A move is shown at once, and stored when it ends. */
function useMoves(): { moving: Positions; selected: ReadonlySet<string>; onChanges: OnNodesChange<ServiceNodeType> } {
  const [moving, setMoving] = useState(NONE);
  const [selected, setSelected] = useState<ReadonlySet<string>>(new Set());
  const onChanges: OnNodesChange<ServiceNodeType> = (changes) => {
    for (const change of changes.getByType('select'))
      setSelected((all) => new Set(change.selected ? [...all, change.id] : [...all].filter((id) => id !== change.id)));
    const moves = changes.getByType('position');
    const moved = new Map(moves.flatMap(({ id, position }) => (position ? [[id, position] as const] : [])));
    if (moved.size === 0) return;
    setMoving(moved);
    if (!moves.some(({ dragging }) => dragging))
      void moveNodes(moved).then(() => setMoving((now) => (now === moved ? NONE : now)));
  };
  return { moving, selected, onChanges };
}

/** A wire may be dropped anywhere on a node, and drawn from either end. */
function finishWire(event: MouseEvent | TouchEvent, state: FinalConnectionState, nodes: ServiceNodeType[]): void {
  const { fromHandle, toHandle, isValid } = state;
  const pointer = 'changedTouches' in event ? event.changedTouches[0] : event;
  if (!fromHandle || !pointer) return;
  const under = pidOf(document.elementFromPoint(pointer.clientX, pointer.clientY));
  // A node is wired to itself only on purpose, at its other port.
  const pid = isValid ? toHandle?.nodeId : under === fromHandle.nodeId ? undefined : under;
  const forwards = fromHandle.type === 'source';
  if (pid === undefined || !nodes.some(({ id, data }) => id === pid && (forwards ? data.consumes : data.produces)))
    return;
  void attempt(
    'Could not create the wire',
    forwards ? createWire(fromHandle.nodeId, pid) : createWire(pid, fromHandle.nodeId),
  );
}

/** React Flow measures ports when a node changes size, which these never do. */
function useMeasuredPorts(nodes: readonly ServiceNodeType[]): void {
  const measure = useUpdateNodeInternals();
  const ports = JSON.stringify(nodes.map(({ id, data }) => [id, data.produces, data.consumes]));
  useEffect(() => measure((JSON.parse(ports) as [string][]).map(([id]) => id)), [measure, ports]);
}

export function WireCanvas({ search }: { search: string }): ReactNode {
  const services = useBoard((board) => board.nodes);
  const links = useBoard((board) => board.links);
  const openNode = useRoute(({ params }) => params.node);
  const { moving, selected, onChanges } = useMoves();
  const stored = useMemo(() => positionsOf([...services.values()], links), [services, links]);
  const editable = !useRefusal('wires.place');
  const frame = useRef<HTMLDivElement>(null);
  const layout = useMemo(
    () => ({ boxes: new Map([...stored].map(([pid, point]) => [pid, { ...point, ...NODE }])), routes: new Map() }),
    [stored],
  );
  const holdView = useGraphView(frame, layout, '', openNode);

  const positions = new Map([...stored, ...moving]);
  const routes = routesOf(links, positions);
  const matches = searchFor(search);
  const found = links.filter(({ pid, producer, consumer }) => matches(`${pid} ${producer} ${consumer}`));
  const nodes = [...services.values()].map((node): ServiceNodeType => {
    const { pid } = node;
    const data = {
      node,
      produces: Boolean(node.producer) || links.some(({ producer }) => producer === pid),
      consumes: Boolean(node.consumer) || links.some(({ consumer }) => consumer === pid),
      faint: !matches(pid) && !found.some(({ producer, consumer }) => producer === pid || consumer === pid),
    };
    return {
      ...NODE,
      id: pid,
      type: 'service',
      position: positions.get(pid) ?? { x: 0, y: 0 },
      measured: NODE,
      selected: selected.has(pid) || pid === openNode,
      ariaLabel: `${pid}: ${roleOf(node).word}`,
      data,
    };
  });
  const edges = links.flatMap((link): WireEdgeType[] => {
    const route = routes.get(link.pid);
    if (!route) return [];
    const ends = { id: link.pid, source: link.producer, target: link.consumer };
    return [
      {
        ...ends,
        type: 'wire',
        data: { ...route, faint: !found.includes(link) },
        domAttributes: { 'aria-hidden': true },
      },
    ];
  });
  useMeasuredPorts(nodes);

  function onKeyDown({ key, target }: KeyboardEvent): void {
    const node = pidOf(target as Element);
    if (key === 'Escape') open();
    if (key === 'Enter' && node !== undefined) open({ node });
    if (key.startsWith('Arrow')) holdView();
  }

  return (
    <div ref={frame} className={styles.frame} onKeyDown={onKeyDown}>
      <GraphCanvas
        label="Producers, consumers and their wires"
        nodes={nodes}
        edges={edges}
        nodeTypes={NODE_TYPES}
        edgeTypes={EDGE_TYPES}
        ariaLabelConfig={ARIA_LABELS}
        nodesDraggable={editable}
        autoPanOnNodeFocus={false}
        elevateNodesOnSelect={false}
        snapToGrid
        snapGrid={SNAP}
        panOnScroll
        zoomOnDoubleClick={false}
        edgesFocusable={false}
        connectOnClick={false}
        connectionRadius={32}
        deleteKeyCode={null}
        panActivationKeyCode={null}
        onNodesChange={onChanges}
        onNodeDragStart={holdView}
        onSelectionDragStart={holdView}
        onConnectEnd={(event, state) => finishWire(event, state, nodes)}
        onNodeClick={({ target, ctrlKey, metaKey }, { id }) => {
          if (!ctrlKey && !metaKey && !(target as Element).closest('.react-flow__handle')) open({ node: id });
        }}
        onEdgeClick={(_, { id }) => open({ wire: id })}
        onPaneClick={() => open()}
        onMove={(event) => event && holdView()}
        onSteer={holdView}
      />
      {links.length === 0 && editable && (
        <p className={styles.hint}>Drag from a producer's port to a consumer to make a wire.</p>
      )}
    </div>
  );
}
