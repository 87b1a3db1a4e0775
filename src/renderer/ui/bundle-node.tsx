import type { ReactNode } from 'react';
import { useTwinRegion } from '../pages/regions/membership';
import { useBundle } from '../state/bundles';
import type { Tone } from './badge';
import styles from './bundle-node.module.css';
import { BundleState } from './links';

const NAME_LENGTH = 32;

/** Symbolic names differ at their ends, so a long one loses its start. */
function shortened(label: string): string {
  if (label.length <= NAME_LENGTH) return label;
  const end = label.slice(1 - NAME_LENGTH);
  return `…${end.replace(/^[^.]{0,9}\./, '')}`;
}

const ruler = document.createElement('canvas').getContext('2d');
if (ruler) ruler.font = `500 12px 'Inter Variable', system-ui`;

export function bundleNodeSize(label: string): { width: number; height: number } {
  const text = ruler?.measureText(shortened(label)).width ?? 0;
  return { width: Math.max(120, Math.ceil(text) + 42), height: 42 };
}

interface Props {
  id: number;
  tone?: Tone;
  selected?: boolean;
  faint?: boolean;
  onClick: () => void;
  onDoubleClick?: () => void;
  /** Buttons at its two ends. */
  before?: ReactNode;
  after?: ReactNode;
}

/** A bundle as the content of a graph's node. */
export function BundleNode({ id, tone, selected, faint, onClick, onDoubleClick, before, after }: Props): ReactNode {
  const bundle = useBundle(id);
  const region = useTwinRegion(id);
  const version = `${bundle?.version ?? ''}${region ? ` in ${region}` : ''}`;
  const label = bundle?.label ?? `Bundle ${id}`;
  return (
    <div className={styles.node} data-tone={tone} data-selected={selected || undefined} data-faint={faint || undefined}>
      {before}
      <button
        type="button"
        className={styles.body}
        aria-label={`${label} ${version} ${bundle?.state.toLowerCase() ?? ''}`}
        aria-pressed={selected}
        title={label}
        onClick={onClick}
        onDoubleClick={onDoubleClick}
      >
        {bundle ? <BundleState state={bundle.state} compact /> : <span />}
        <span className={styles.label}>{shortened(label)}</span>
        <span className={styles.version}>{version}</span>
      </button>
      {after}
    </div>
  );
}
