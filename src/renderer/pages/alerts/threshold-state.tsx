import type { ReactNode } from 'react';
import type { ThresholdRow } from '../../../contract/monitoring/alerts';
import { Status } from '../../ui/badge';
import { capitalized } from '../../ui/text';
import { toneOf } from './store';

export function ThresholdState({ threshold, state }: Omit<ThresholdRow, 'id'>): ReactNode {
  const alarming = state === 'firing' || state === 'pending';
  const calm = state === 'normal' ? 'success' : 'neutral';
  return (
    <Status tone={alarming ? toneOf(threshold) : calm} hollow={state !== 'firing' && state !== 'normal'}>
      {capitalized(state)}
    </Status>
  );
}
