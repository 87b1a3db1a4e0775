import type { ReactNode } from 'react';
import type { EndpointRow, LinkRow } from '../../../contract/endpoints';
import { Status, type Tone } from '../../ui/badge';
import { capitalized, count } from '../../ui/text';

export type State = EndpointRow['state'] | LinkRow['state'];

const TONES: Record<State, Tone> = {
  active: 'success',
  connected: 'success',
  standby: 'accent',
  waiting: 'neutral',
  denied: 'warning',
  failed: 'danger',
  down: 'danger',
};

export const toneOf = (state: State): Tone => TONES[state];
export const isTrouble = (state: State): boolean => TONES[state] === 'warning' || TONES[state] === 'danger';

/** `compact` shows the dot alone. */
export function StateOf({ state, compact }: { state: State; compact?: boolean }): ReactNode {
  return (
    <Status tone={TONES[state]} hollow={TONES[state] !== 'success'}>
      <span className={compact ? 'visually-hidden' : undefined}>{capitalized(state)}</span>
    </Status>
  );
}

export const KINDS: Record<LinkRow['kind'], string> = {
  invited: 'Invited from here',
  added: 'Added here',
  local: 'In this host',
};

export const nameOf = ({ interfaces }: EndpointRow): string => interfaces.join(', ');

export const formatMs = (ms: number): string => `${ms.toFixed(ms < 10 ? 2 : 0)} ms`;

export function trafficText({ calls, errors, meanMs }: EndpointRow['total']): string {
  if (calls === 0) return 'No calls yet';
  return [count(calls, 'call'), errors > 0 && count(errors, 'error'), formatMs(meanMs)].filter(Boolean).join(' · ');
}
