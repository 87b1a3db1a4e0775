import { type Edge, EdgeLabelRenderer, type EdgeProps } from '@xyflow/react';
import { Funnel } from 'lucide-react';
import type { ReactNode } from 'react';
import { filterOf, formatRate } from '../../../contract/wire-text';
import type { WireRow } from '../../../contract/wires';
import { useRoute } from '../../state/route';
import { open } from './actions';
import type { Route } from './layout';
import { useBoard } from './store';
import { STATES, WireState } from './wire-state';
import styles from './wires.module.css';

export type WireEdgeType = Edge<Route & { faint: boolean }>;

function Caption({ wire, lacks }: { wire: WireRow; lacks: string }): ReactNode {
  if (wire.state === 'waiting') return <span>No {lacks}</span>;
  if (wire.state !== 'connected') return <span>{STATES[wire.state].word}</span>;
  if (!wire.last) return <span className="muted">No value yet</span>;
  return (
    <>
      <code className="truncate">{wire.last.text}</code>
      <span className="muted numeric">{formatRate(wire.rate)}</span>
    </>
  );
}

/** It follows its own row, so that a new value draws one wire again and not the canvas. */
export function WireEdge({ id, source, data }: EdgeProps<WireEdgeType>): ReactNode {
  const wire = useBoard(({ wires }) => wires.get(id));
  const lacks = useBoard(({ nodes }) => (nodes.get(source)?.producer ? 'consumer' : 'producer'));
  const selected = useRoute(({ item }) => item === id);
  if (!wire || !data) return null;
  const { tone, word } = STATES[wire.state];
  const filter = filterOf(wire.properties);
  const look = { 'data-state': wire.state, 'data-tone': tone, 'data-selected': selected || undefined };
  return (
    <g className={styles.wire} data-faint={data.faint || undefined} {...look}>
      <path d={data.path} className={styles.reach} />
      <path d={data.path} className={styles.line} />
      <EdgeLabelRenderer>
        <button
          type="button"
          className={`${styles.label} nopan`}
          style={{ left: data.label.x, top: data.label.y }}
          aria-label={`${id} from ${wire.producer} to ${wire.consumer}: ${word}`}
          title={[id, wire.reason, filter].filter(Boolean).join('\n')}
          data-wire={id}
          data-faint={data.faint || undefined}
          onClick={() => open({ wire: id })}
          {...look}
        >
          <WireState wire={wire}>{''}</WireState>
          <Caption wire={wire} lacks={lacks} />
          {filter && <Funnel aria-hidden />}
        </button>
      </EdgeLabelRenderer>
    </g>
  );
}
