import { Server, Waypoints } from 'lucide-react';
import type { ReactNode } from 'react';
import type { EndpointBoard, EndpointRow, EndpointTraffic } from '../../../contract/endpoints';
import { href } from '../../state/address';
import { labelOf } from '../../state/bundles';
import { navigate, showItem, useRoute } from '../../state/route';
import { BundleNode, bundleNodeSize } from '../../ui/bundle-node';
import { EmptyState } from '../../ui/feedback';
import { type GraphEdge, type GraphNode, LayeredGraph } from '../../ui/layered-graph';
import { capitalized, count } from '../../ui/text';
import styles from './endpoints.module.css';
import { isTrouble, nameOf, type State, StateOf, toneOf, trafficText } from './states';
import { linkKey } from './store';

/** Past this many nodes and edges, a drawing is slow to lay out and says less than the table. */
const MAX_DRAWN = 400;

const TITLE_LENGTH = 24;

const withoutPackage = (name: string): string =>
  name.includes('.') ? `…${name.slice(name.lastIndexOf('.') + 1)}` : name;

/** A long name loses its package, and not its end. */
const shortened = (names: string): string =>
  names.length > TITLE_LENGTH ? names.replace(/[^\s,]+/g, withoutPackage) : names;

interface CardProps {
  item: string;
  title: string;
  state: State;
  lines: readonly string[];
  isLink?: boolean;
}

function Card({ item, title, state, lines, isLink }: CardProps): ReactNode {
  const selected = useRoute((route) => route.item === item);
  return (
    <button
      type="button"
      className={styles.card}
      data-tone={isTrouble(state) ? toneOf(state) : undefined}
      data-link={isLink}
      aria-pressed={selected}
      title={title}
      onClick={() => showItem(item)}
    >
      {isLink ? <Server aria-hidden /> : <StateOf state={state} compact />}
      <strong className="truncate">{isLink ? title : shortened(title)}</strong>
      {lines.map((line) => (
        <span key={line} className={styles.line}>
          {line}
        </span>
      ))}
    </button>
  );
}

function endpointNode(row: EndpointRow): GraphNode {
  const { key, direction, bundleId, state, total } = row;
  const origin =
    bundleId === undefined ? 'Import' : `${direction === 'export' ? 'Export of' : 'Described by'} ${labelOf(bundleId)}`;
  const lines = [origin, state === 'active' ? trafficText(total) : capitalized(state)];
  return {
    id: key,
    width: 204,
    height: 62,
    content: <Card item={key} title={nameOf(row)} state={state} lines={lines} />,
  };
}

function edge(from: string, to: string, traffic?: EndpointTraffic): GraphEdge {
  const label = traffic && (traffic.denied ? 'denied' : count(traffic.calls, 'call'));
  return { id: JSON.stringify([from, to]), from, to, label, tone: traffic?.denied ? 'warning' : traffic && 'accent' };
}

/** Arrows run from a service to those who use it: export, link, import, bundle. */
function edgesOf({ key, direction, state, link, traffic }: EndpointRow, { links }: EndpointBoard): GraphEdge[] {
  if (direction === 'import') {
    const source = links.filter(({ name }) => name === link).map(({ name }) => edge(linkKey(name), key));
    return [...source, ...traffic.map((each) => edge(key, `bundle ${each.bundleId}`, each))];
  }
  return (state === 'active' ? links : []).map(({ name, since }) => {
    const drawn = edge(
      key,
      linkKey(name),
      traffic.find((each) => each.link === name),
    );
    return since === undefined ? { ...drawn, tone: 'neutral', dashed: true, emphasis: 'faint' } : drawn;
  });
}

export function EndpointMap(board: EndpointBoard): ReactNode {
  const item = useRoute((route) => route.item);
  const users = new Set(board.endpoints.flatMap(({ traffic }) => traffic.flatMap(({ bundleId }) => bundleId ?? [])));
  const edges = board.endpoints.flatMap((row) => edgesOf(row, board));
  const nodes: GraphNode[] = [
    ...board.endpoints.map(endpointNode),
    ...board.links.map(({ name, state }) => ({
      id: linkKey(name),
      width: 140,
      height: 46,
      content: <Card isLink item={linkKey(name)} title={name} state={state} lines={[capitalized(state)]} />,
    })),
    ...[...users].map((id) => ({
      id: `bundle ${id}`,
      ...bundleNodeSize(labelOf(id)),
      content: <BundleNode id={id} onClick={() => navigate(href('bundles', id))} />,
    })),
  ];
  if (nodes.length + edges.length > MAX_DRAWN) {
    return (
      <EmptyState icon={Waypoints} title="Too much to draw">
        Search to narrow the map, or switch to the Endpoints table.
      </EmptyState>
    );
  }
  return (
    <LayeredGraph
      label="Who exports what to whom"
      anchor={item}
      nodes={nodes}
      edges={edges}
      onPaneClick={() => showItem(undefined)}
    />
  );
}
