import { Panel } from '@xyflow/react';
import { Minus } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import type { Dependency } from '../../../contract/diagnosis';
import { labelOf } from '../../state/bundles';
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

function Expander({
  id,
  side,
  total,
  open,
  onToggle,
}: {
  id: number;
  side: Side;
  total: number;
  open: boolean;
  onToggle: () => void;
}): ReactNode {
  if (total === 0) return null;
  const label = `${count(total, side === 'users' ? 'user' : 'provider')} of ${labelOf(id)}`;
  return (
    <button
      type="button"
      className={styles.expander}
      data-side={side}
      aria-expanded={open}
      aria-label={label}
      title={`${open ? 'Hide' : 'Show'} ${label}`}
      onClick={onToggle}
    >
      {open ? <Minus aria-hidden /> : total}
    </button>
  );
}

function Legend(): ReactNode {
  return (
    <Panel position="bottom-right" className={styles.legend}>
      <span data-tone="neutral">depends on</span>
      <span data-tone="danger">blocked</span>
    </Panel>
  );
}

function edgesOf(view: View, { path, selected }: Props): GraphEdge[] {
  const onPath = new Set(path?.map(edgeId));
  const wires = [...view.edges].map(([id, { from, to, blocked }]): GraphEdge => {
    const strong = onPath.has(id) || id === selected;
    const touched = from === selected || to === selected;
    return {
      id,
      from: String(from),
      to: String(to),
      dashed: blocked,
      tone: blocked ? 'danger' : strong || touched ? 'accent' : 'neutral',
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
  const [expansion, setExpansion] = useState<Expansion>(
    () => new Map(path ? [] : SIDES.map((side) => [sideKey(centre, side), STEP])),
  );
  const [anchor, setAnchor] = useState(centre);
  const view = useMemo(() => viewOf(index, centre, expansion, path), [index, centre, expansion, path]);
  const onPath = new Set(path?.flatMap(({ from, to }) => [from, to]));
  const shownOn = (id: number, side: Side): number => expansion.get(sideKey(id, side)) ?? 0;

  function show(id: number, side: Side, amount: number): void {
    setAnchor(id);
    setExpansion(new Map(expansion).set(sideKey(id, side), amount));
  }

  const bundles = [...view.bundles].map((id): GraphNode => ({
    id: String(id),
    ...bundleNodeSize(labelOf(id)),
    content: (
      <>
        <BundleNode
          id={id}
          tone={id === centre || onPath.has(id) ? 'accent' : undefined}
          selected={id === selected}
          faint={path && !onPath.has(id)}
          onClick={() => onSelect(id)}
          onDoubleClick={() => showItem(id)}
        />
        {SIDES.map((side) => {
          const [edges, open] = [index.edgesOf(id, side), shownOn(id, side) > 0];
          const useful = open || edges.some((edge) => !view.edges.has(edgeId(edge)));
          return (
            useful && (
              <Expander
                key={side}
                id={id}
                side={side}
                total={edges.length}
                open={open}
                onToggle={() => show(id, side, open ? 0 : STEP)}
              />
            )
          );
        })}
      </>
    ),
  }));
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
      edges={edgesOf(view, props)}
      anchor={String(anchor)}
      onEdgeClick={(id) => view.edges.has(id) && onSelect(id)}
      onPaneClick={() => onSelect(undefined)}
    >
      <Legend />
    </LayeredGraph>
  );
}
