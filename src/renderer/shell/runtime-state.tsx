import type { ReactNode } from 'react';
import type { FleetRow } from '../../contract/fleet';
import { Status, type Tone } from '../ui/badge';

const STATES: Record<FleetRow['state'], [Tone, string]> = {
  starting: ['accent', 'Starting'],
  running: ['success', 'Running'],
  stopping: ['accent', 'Stopping'],
  stopped: ['neutral', 'Stopped'],
  failed: ['danger', 'Failed'],
  connecting: ['neutral', 'Connecting'],
  lost: ['warning', 'Reconnecting'],
  refused: ['danger', 'Token refused'],
  locked: ['neutral', 'Needs sign-in'],
};

export const stateOf = ({ state, safe }: Pick<FleetRow, 'state' | 'safe'>): [Tone, string] =>
  safe && state === 'running' ? ['warning', 'Safe mode'] : STATES[state];

/** Without `live`, the row is only the last that was heard. */
export function RuntimeState({ row, live }: { row: FleetRow; live: boolean }): ReactNode {
  const [tone, text] = live ? stateOf(row) : (['neutral', 'Unknown'] as const);
  return (
    <Status tone={tone} hollow={tone === 'neutral'}>
      {text}
    </Status>
  );
}
