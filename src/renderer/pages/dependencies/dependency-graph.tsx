import { Panel } from '@xyflow/react';
import { Minus, Plus } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import type { Dependency } from '../../../contract/diagnosis';
import { labelOf, useBundles } from '../../state/bundles';
import { showItem } from '../../state/route';
import { BundleNode, bundleNodeSize } from '../../ui/bundle-node';
import { type GraphEdge, type GraphNode, LayeredGraph } from '../../ui/layered-graph';
import { count } from '../../ui/text';
import styles from './dependencies.module.css';
import { type DependencyIndex, edgeId, type Expansion, type Side, sideKey, SIDES, type View, viewOf } from './model';

/** A bundle's id, or an edge's. */
export type Selected = number | string;

interface Props {
  index: DependencyIndex;
  centre: number;
  path?: readonly Dependency[];
  selected?: Selected;
  onSelect: (selected: Selected | undefined) => void;
}

/** How many neighbours a side shows when it opens, and adds on each request. */
const STEP = 8;
const EXPANDER_WIDTH = 24;

interface ExpanderProps {
  id: number;
  side: Side;
  total: number;
  open: boolean;
  /** All of them are drawn already, so opening would add nothing. */
  complete: boolean;
  onToggle: () => void;
}

function Expander({ id, side, total, open, complete, onToggle }: ExpanderProps): ReactNode {
  const idle = total === 0 || (complete && !open);
  const label = `${count(total, side === 'users' ? 'user' : 'provider')} of ${labelOf(id)}`;
  return (
    <button
      type="button"
      className={styles.expander}
      data-side={side}
      disabled={idle}
      aria-expanded={open}
      aria-label={label}
      title={`${open ? 'Hide' : 'Show'} ${label}`}
      onClick={onToggle}
    >
      {total}
      {!idle && (open ? <Minus aria-hidden /> : <Plus aria-hidden />)}
    </button>
  );
}

function Legend(): ReactNode {
  return (
    <Panel position="bottom-right" className={styles.legend}>
      <span data-tone="neutral">wired to</span>
      <span data-tone="neutral" data-dashed>
        would use
      </span>
      <span data-tone="danger" data-dashed>
        blocked by
      </span>
    </Panel>
  );
}

function edgesOf(view: View, { path, selected }: Props, isUnresolved: (id: number) => boolean): GraphEdge[] {
  const onPath = new Set(path?.map(edgeId));
  const wires = [...view.edges].map(([id, { from, to, blocked }]): GraphEdge => {
    const strong = onPath.has(id) || id === selected;
    const touched = from === selected || to === selected;
    return {
      id,
      from: String(from),
      to: String(to),
      dashed: blocked,
      // Red is kept for the edges that lead on to the cause.
      tone: blocked && isUnresolved(to) ? 'danger' : strong || touched ? 'accent' : 'neutral',
      emphasis: strong ? 'strong' : path && !touched ? 'faint' : undefined,
    };
  });
  const rests = view.rests.map(({ id, side }): GraphEdge => {
    const [rest, bundle] = [sideKey(id, side), String(id)];
    return {
      id: rest,
      from: side === 'users' ? rest : bundle,
      to: side === 'users' ? bundle : rest,
      emphasis: 'faint',
    };
  });
  return [...wires, ...rests];
}

/** Users are to the left of what they use. Give it a `key` to start afresh. */
export function DependencyGraph(props: Props): ReactNode {
  const { index, centre, path, selected, onSelect } = props;
  const byId = useBundles((state) => state.byId);
  // With a path, only the side by which it leaves the centre starts open.
  const opened = path ? [path[0]?.from === centre ? ('providers' as const) : ('users' as const)] : SIDES;
  const [expansion, setExpansion] = useState<Expansion>(
    () => new Map(opened.map((side) => [sideKey(centre, side), STEP])),
  );
  const [anchor, setAnchor] = useState(centre);
  const view = useMemo(() => viewOf(index, centre, expansion, path), [index, centre, expansion, path]);
  const onPath = new Set(path?.flatMap(({ from, to }) => [from, to]));
  const shownOn = (id: number, side: Side): number => expansion.get(sideKey(id, side)) ?? 0;

  function show(id: number, side: Side, amount: number): void {
    setAnchor(id);
    setExpansion(new Map(expansion).set(sideKey(id, side), amount));
  }

  function expander(id: number, side: Side): ReactNode {
    const open = shownOn(id, side) > 0;
    const edges = index.edgesOf(id, side);
    return (
      <Expander
        id={id}
        side={side}
        total={edges.length}
        complete={edges.every((edge) => view.edges.has(edgeId(edge)))}
        open={open}
        onToggle={() => show(id, side, open ? 0 : STEP)}
      />
    );
  }

  const bundles = [...view.bundles].map((id): GraphNode => {
    const { width, height } = bundleNodeSize(labelOf(id));
    const content = (
      <BundleNode
        id={id}
        tone={id === centre || onPath.has(id) ? 'accent' : undefined}
        selected={id === selected}
        faint={path && !onPath.has(id)}
        before={expander(id, 'users')}
        after={expander(id, 'providers')}
        onClick={() => onSelect(id)}
        onDoubleClick={() => showItem(id)}
      />
    );
    return { id: String(id), width: width + 2 * EXPANDER_WIDTH, height, content };
  });
  const rests = view.rests.map(({ id, side, hidden }): GraphNode => ({
    id: sideKey(id, side),
    width: 132,
    height: 26,
    content: (
      <button type="button" className={styles.rest} onClick={() => show(id, side, shownOn(id, side) + STEP)}>
        {hidden} more {side}
      </button>
    ),
  }));

  return (
    <LayeredGraph
      label="Dependency graph"
      nodes={[...bundles, ...rests]}
      edges={edgesOf(view, props, (id) => byId.get(id)?.state === 'INSTALLED')}
      anchor={String(anchor)}
      selected={selected?.toString()}
      onEdgeClick={(id) => view.edges.has(id) && onSelect(id)}
      onPaneClick={() => onSelect(undefined)}
    >
      {SIDES.some((side) => index.edgesOf(centre, side).length > 0) ? (
        <Legend />
      ) : (
        <Panel position="top-center" className={styles.legend}>
          It has no wires to other installed bundles. Choose another one above.
        </Panel>
      )}
    </LayeredGraph>
  );
}
