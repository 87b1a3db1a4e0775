import { useShallow } from 'zustand/react/shallow';
import type { Threshold, ThresholdRow } from '../../../contract/monitoring/alerts';
import { seriesName } from '../../../contract/monitoring/terms';
import { client } from '../../state/client';
import { createMirror } from '../../state/mirror';

export const alerts = createMirror(
  () => client.call('alerts.list', {}),
  (listener) => client.on('alerts.changed', listener),
);

export const thresholds = createMirror(
  () => client.call('thresholds.list', {}),
  (listener) => client.on('thresholds.changed', listener),
);

export const toneOf = ({ severity }: Threshold): 'danger' | 'warning' =>
  severity === 'critical' ? 'danger' : 'warning';

/** Those that watch any of these series. */
export function useThresholdsOf(names: readonly string[]): ThresholdRow[] {
  const watches = ({ threshold }: ThresholdRow): boolean => !threshold.paused && names.includes(seriesName(threshold));
  return thresholds.use(useShallow(({ rows }) => rows.filter(watches)));
}
