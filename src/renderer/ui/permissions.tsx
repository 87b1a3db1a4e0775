import type { ReactNode } from 'react';
import type { Credentials, PermissionView } from '../../contract/policy';
import { Badge, type Tone } from './badge';
import { List } from './content';
import styles from './permissions.module.css';
import { capitalized } from './text';
import { Warnings } from './warnings';

const RISKS: Record<PermissionView['risk'], { tone: Tone; rank: number }> = {
  none: { tone: 'neutral', rank: 0 },
  low: { tone: 'neutral', rank: 1 },
  medium: { tone: 'accent', rank: 2 },
  high: { tone: 'warning', rank: 3 },
  critical: { tone: 'danger', rank: 4 },
};

export const riskRank = ({ risk }: Pick<PermissionView, 'risk'>): number => RISKS[risk].rank;

export const riskiestFirst = (permissions: readonly PermissionView[]): PermissionView[] =>
  permissions.toSorted((a, b) => riskRank(b) - riskRank(a));

export function Risk({ risk }: Pick<PermissionView, 'risk'>): ReactNode {
  const title = risk === 'critical' ? 'It amounts to control of the runtime or the machine.' : undefined;
  return (
    <Badge tone={RISKS[risk].tone} title={title}>
      {risk === 'none' ? 'No effect' : `${capitalized(risk)} risk`}
    </Badge>
  );
}

interface LineProps {
  permission: PermissionView;
  /** To deny a permission is no risk. */
  denied?: boolean;
  /** More badges. */
  children?: ReactNode;
}

/** A permission in plain words, above its encoded form. */
export function PermissionLine({
  permission: { text, risk, encoded, caveat },
  denied,
  children,
}: LineProps): ReactNode {
  return (
    <div className={styles.permission}>
      <span>{caveat ?? text.replace(`: ${encoded}`, '')}</span>
      <span className={styles.marks}>
        {children}
        {(!denied || risk === 'none') && <Risk risk={risk} />}
      </span>
      <code>{encoded}</code>
    </div>
  );
}

type Asked = NonNullable<Credentials['permissions']>[number];

const isLacking = ({ granted, risk }: Asked): boolean => !granted && risk !== 'none';

/** What a bundle asks for and the policy does not grant. */
export const lacking = (credentials: Credentials | undefined): Asked[] =>
  credentials?.permissions?.filter(isLacking) ?? [];

interface AskedProps {
  permissions: Asked[];
  limit?: number;
  /** What is lacking is about to be granted. */
  granting?: boolean;
}

/** What needs a decision comes first, so that a long list cannot hide it. */
export function AskedPermissions({ permissions, limit, granting }: AskedProps): ReactNode {
  const sorted = permissions.toSorted(
    (a, b) => Number(isLacking(b)) - Number(isLacking(a)) || riskRank(b) - riskRank(a),
  );
  return (
    <List items={sorted} limit={limit}>
      {(permission) => (
        <PermissionLine permission={permission}>
          {permission.granted && <Badge tone="success">Granted</Badge>}
          {isLacking(permission) &&
            (granting ? <Badge tone="accent">To be granted</Badge> : <Badge tone="warning">Not granted</Badge>)}
        </PermissionLine>
      )}
    </List>
  );
}

export function LocalWarnings({ warnings }: Pick<Credentials, 'warnings'>): ReactNode {
  return (
    <Warnings within="permissions.perm" warnings={warnings.map(({ line, message }) => `Line ${line}: ${message}`)} />
  );
}

export function Trust({ trusted }: { trusted: boolean }): ReactNode {
  if (trusted) return <Badge tone="success">Trusted</Badge>;
  return (
    <Badge tone="warning" title="No trusted certificate vouches for it, so anyone could have used this name.">
      Not trusted
    </Badge>
  );
}
