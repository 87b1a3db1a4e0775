import type { ReactNode } from 'react';
import type { WireRow } from '../../../contract/wires';
import { Status, type Tone } from '../../ui/badge';

export const STATES: Record<WireRow['state'], { tone: Tone; word: string }> = {
  connected: { tone: 'success', word: 'Connected' },
  waiting: { tone: 'neutral', word: 'Not connected' },
  mismatched: { tone: 'warning', word: 'Mismatch' },
  failing: { tone: 'danger', word: 'Failing' },
};

export function WireState({ wire: { state, reason }, children }: { wire: WireRow; children?: ReactNode }): ReactNode {
  return (
    <Status tone={STATES[state].tone} hollow={state === 'waiting'} title={reason}>
      {children ?? STATES[state].word}
    </Status>
  );
}
