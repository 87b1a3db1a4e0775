import type { DeploymentRecord, Phase } from '../../../contract/deployments';
import type { Tone } from '../../ui/badge';

export const PHASES: Record<Phase, string> = {
  journal: 'Record the present state',
  stop: 'Stop the bundles',
  bundles: 'Install the bundles',
  customizers: 'Start the customizers',
  resources: 'Process the resources',
  commit: 'Commit',
  remove: 'Remove the old bundles',
  refresh: 'Refresh the wiring',
  start: 'Start the bundles',
};

export const OUTCOMES: Record<DeploymentRecord['outcome'], { label: string; tone: Tone }> = {
  running: { label: 'Running', tone: 'accent' },
  succeeded: { label: 'Succeeded', tone: 'success' },
  failed: { label: 'Failed', tone: 'danger' },
  cancelled: { label: 'Cancelled', tone: 'neutral' },
  interrupted: { label: 'Rolled back', tone: 'warning' },
};

export const versionsOf = ({ from, to }: { from?: string; to?: string }): string =>
  from && to && from !== to ? `${from} → ${to}` : (to ?? from ?? '');

export function headline({ name, operation, outcome, from, to }: DeploymentRecord): string {
  if (outcome === 'succeeded') return to ? `${name} ${to} is installed` : `${name} ${from} is uninstalled`;
  return `The ${operation} of ${name} ${outcome === 'failed' ? 'failed' : 'was cancelled'}`;
}
