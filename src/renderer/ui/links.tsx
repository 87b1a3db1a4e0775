import { type ReactNode, use } from 'react';
import type { BundleRow, WireEnd } from '../../contract/bundles';
import { useTwinRegion } from '../pages/regions/membership';
import { href } from '../state/address';
import { useBundle } from '../state/bundles';
import { useServices } from '../state/services';
import { Badge, Status, type Tone } from './badge';
import { InTable } from './data-table';
import styles from './links.module.css';
import { capitalized, simpleName } from './text';

/** A link to an object, cut short where it does not fit. */
export function ObjectLink({
  to,
  children,
  title = children,
}: {
  to: string;
  children: string;
  title?: string;
}): ReactNode {
  return (
    <a href={to} title={title} className="truncate" tabIndex={use(InTable) ? -1 : undefined}>
      {children}
    </a>
  );
}

interface BundleLinkProps {
  id: number;
  /** What to call it if it is no longer installed. */
  label?: string;
  /** `true` shows the installed version. */
  version?: string | boolean;
}

export function BundleLink({ id, label, version }: BundleLinkProps): ReactNode {
  const bundle = useBundle(id);
  const region = useTwinRegion(id);
  const note = [version === true ? bundle?.version : version, region && `in ${region}`].filter(Boolean).join(' ');
  return (
    <span className={styles.named}>
      {bundle ? (
        <ObjectLink to={href('bundles', id)}>{bundle.label}</ObjectLink>
      ) : (
        <span className="truncate muted">{label ?? `Bundle ${id}`}</span>
      )}{' '}
      {note && (
        <span className={styles.version} title={note}>
          {note}
        </span>
      )}
    </span>
  );
}

export function WireEndLink({ end }: { end: WireEnd }): ReactNode {
  return (
    <span className="row">
      <BundleLink id={end.id} label={end.label} version={end.version} />
      {end.stale && (
        <Badge tone="warning" title="Updated or uninstalled since. A refresh rewires it.">
          old revision
        </Badge>
      )}
    </span>
  );
}

export function ServiceLink({ id }: { id: number }): ReactNode {
  const service = useServices(({ byId }) => byId.get(id));
  return (
    <span className={styles.named}>
      {service && (
        <ObjectLink to={href('services', id)} title={service.names.join(', ')}>
          {service.names.map(simpleName).join(', ')}
        </ObjectLink>
      )}{' '}
      <span className={styles.version}>#{id}</span>
    </span>
  );
}

const STATE_TONES: Record<BundleRow['state'], Tone> = {
  ACTIVE: 'success',
  RESOLVED: 'neutral',
  INSTALLED: 'warning',
  STARTING: 'accent',
  STOPPING: 'accent',
};

/** `compact` shows the dot alone. */
export function BundleState({ state, compact }: { state: BundleRow['state']; compact?: boolean }): ReactNode {
  return (
    <Status tone={STATE_TONES[state]} hollow={state === 'INSTALLED'} title={state}>
      <span className={compact ? 'visually-hidden' : undefined}>{capitalized(state)}</span>
    </Status>
  );
}
