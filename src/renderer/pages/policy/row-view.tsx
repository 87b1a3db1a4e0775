import type { ReactNode } from 'react';
import type { PolicyRow } from '../../../contract/policy';
import { href } from '../../state/address';
import { Badge, type Tone } from '../../ui/badge';
import type { Change } from './rows';

export function Decision({ decision }: Pick<PolicyRow, 'decision'>): ReactNode {
  return decision === 'allow' ? <Badge tone="success">Allow</Badge> : <Badge tone="danger">Deny</Badge>;
}

const CHANGE_TONES: Record<Change['kind'], Tone> = {
  new: 'accent',
  edited: 'accent',
  moved: 'neutral',
  removed: 'warning',
};

export function ChangeBadge({ kind }: Pick<Change, 'kind'>): ReactNode {
  return <Badge tone={CHANGE_TONES[kind]}>{kind}</Badge>;
}

export function RowLink({ name }: { name: string }): ReactNode {
  return <a href={href('policy', name)}>{name}</a>;
}
