import type { ReactNode } from 'react';
import type { ConfigurationRow, ConfigurationTarget } from '../../../contract/configurations';
import { Status, type Tone } from '../../ui/badge';

/** In the order in which one target's state speaks for the configuration. */
const STATES: Record<ConfigurationTarget['state'], [Tone, string]> = {
  failed: ['danger', 'Refused'],
  hanging: ['warning', 'No answer'],
  pending: ['accent', 'Delivering'],
  applied: ['success', 'Applied'],
  denied: ['warning', 'Withheld'],
  overridden: ['neutral', 'Overridden'],
};

export function TargetState({ state }: Pick<ConfigurationTarget, 'state'>): ReactNode {
  return <Status tone={STATES[state][0]}>{STATES[state][1]}</Status>;
}

export function stateOf({ kind, targets }: ConfigurationRow): [Tone, string] {
  const state = Object.entries(STATES).find(([name]) => targets.some((target) => target.state === name));
  if (kind === 'factory') return ['neutral', 'Factory'];
  if (kind === 'awaited') return [state?.[0] === 'failed' ? 'danger' : 'accent', 'Awaited'];
  return state?.[1] ?? ['neutral', 'Unused'];
}

export function RowState({ row }: { row: ConfigurationRow }): ReactNode {
  const [tone, label] = stateOf(row);
  return (
    <Status tone={tone} hollow={row.kind !== 'configuration'}>
      {label}
    </Status>
  );
}
