import { Handle, type Node, type NodeProps, Position, useConnection } from '@xyflow/react';
import { ArrowRightLeft, CircleDashed, Inbox, type LucideIcon, RadioTower } from 'lucide-react';
import type { ReactNode } from 'react';
import type { WireNode } from '../../../contract/wires';
import { useRefusal } from '../../state/roles';
import { openNewWire } from './new-wire-dialog';
import styles from './wires.module.css';

/** A node has a port for each role that it is registered in, or that a wire expects of it. */
export type ServiceNodeType = Node<{ node: WireNode; produces: boolean; consumes: boolean; faint: boolean }>;

export function roleOf({ producer, consumer }: WireNode): { word: string; icon: LucideIcon } {
  if (producer && consumer) return { word: 'Producer and consumer', icon: ArrowRightLeft };
  if (producer) return { word: 'Producer', icon: RadioTower };
  return consumer ? { word: 'Consumer', icon: Inbox } : { word: 'Not registered', icon: CircleDashed };
}

function Port({ pid, side }: { pid: string; side: 'producer' | 'consumer' }): ReactNode {
  const type = side === 'producer' ? 'source' : 'target';
  const inviting = useConnection(({ fromHandle }) => fromHandle !== null && fromHandle.type !== type);
  const begin = (): void => openNewWire({ [side]: pid });
  const place = {
    type,
    position: side === 'producer' ? Position.Right : Position.Left,
    className: styles.port,
  } as const;
  if (useRefusal('wires.create')) return <Handle {...place} isConnectable={false} />;
  return (
    <Handle
      {...place}
      role="button"
      tabIndex={0}
      aria-label={`New wire ${side === 'producer' ? 'from' : 'to'} ${pid}`}
      title={`Drag to a ${side === 'producer' ? 'consumer' : 'producer'}`}
      data-inviting={inviting || undefined}
      onClick={begin}
      onKeyDown={(event) => {
        if (event.key !== 'Enter' && event.key !== ' ') return;
        event.preventDefault();
        event.stopPropagation();
        begin();
      }}
    />
  );
}

export function ServiceNode({ id, data, selected }: NodeProps<ServiceNodeType>): ReactNode {
  const { producer, consumer } = data.node;
  const { word, icon: Icon } = roleOf(data.node);
  const party = producer ?? consumer;
  const tone = (producer?.error ?? consumer?.error) ? 'danger' : producer ? 'accent' : consumer ? 'success' : 'neutral';
  return (
    <div
      className={styles.node}
      data-tone={tone}
      data-absent={!party || undefined}
      data-selected={selected || undefined}
      data-faint={data.faint || undefined}
    >
      {data.consumes && <Port pid={id} side="consumer" />}
      <span className={styles.emblem} title={word}>
        <Icon aria-hidden />
      </span>
      <span className={styles.names} title={id}>
        <strong className="truncate">{id}</strong>
        <span className="muted truncate">{party?.description ?? word}</span>
      </span>
      {data.produces && <Port pid={id} side="producer" />}
    </div>
  );
}
