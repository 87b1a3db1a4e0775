import type { ReactNode } from 'react';
import type { Alert, Threshold, ThresholdRow } from '../../../contract/monitoring/alerts';
import { conditionText } from '../../../contract/monitoring/terms';
import { href } from '../../state/address';
import { Badge, Status } from '../../ui/badge';
import { ObjectLink } from '../../ui/links';
import type { Column } from '../../ui/table-model';
import { capitalized, formatDateTime } from '../../ui/text';
import { formatValue, unitOf } from '../monitoring/data/format';
import { variableAt } from '../monitoring/data/mirrors';
import { toneOf } from './store';
import { ThresholdState } from './threshold-state';

export function AlertState({ alert: { threshold, resolvedAt } }: { alert: Alert }): ReactNode {
  return resolvedAt === undefined ? <Status tone={toneOf(threshold)}>Firing</Status> : <Status hollow>Resolved</Status>;
}

export const valueOf = ({ threshold: { variable, rate }, value }: Alert): string =>
  formatValue(value, { unit: unitOf(variableAt(variable)?.unit, rate) });

export function lasted({ raisedAt, resolvedAt }: Alert): string | undefined {
  if (resolvedAt === undefined) return undefined;
  const seconds = Math.max(0, Math.round((resolvedAt - raisedAt) / 1000));
  if (seconds < 120) return `${seconds} s`;
  return seconds < 7_200 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3_600)} h`;
}

type Ruled = { threshold: Threshold };
const text = (content: string | undefined, look = ''): ReactNode => (
  <span className={`truncate ${look}`}>{content}</span>
);

const VARIABLE: Column<Ruled> = {
  header: 'Variable',
  width: 'minmax(0, 4fr)',
  hideBelow: 700,
  cell: ({ threshold: { variable } }) => (
    <ObjectLink to={href('monitoring', undefined, { variable })}>{variable}</ObjectLink>
  ),
  sortBy: ({ threshold }) => threshold.variable,
};

const SEVERITY: Column<Ruled> = {
  header: 'Severity',
  width: 90,
  hideBelow: 940,
  cell: ({ threshold }) => <Badge tone={toneOf(threshold)}>{capitalized(threshold.severity ?? 'warning')}</Badge>,
  sortBy: ({ threshold }) => toneOf(threshold),
};

export const ALERT_COLUMNS: Column<Alert>[] = [
  {
    header: 'State',
    width: 104,
    cell: (alert) => <AlertState alert={alert} />,
    sortBy: ({ resolvedAt }) => resolvedAt ?? 0,
  },
  {
    header: 'Alert',
    width: 'minmax(0, 2.6fr)',
    cell: ({ threshold, acknowledgedAt }) => (
      <span className="row">
        {text(threshold.name)} {acknowledgedAt === undefined && <Badge tone="accent">New</Badge>}
      </span>
    ),
    sortBy: ({ threshold }) => threshold.name,
  },
  VARIABLE,
  { header: 'Value', width: 84, hideBelow: 560, cell: (alert) => text(valueOf(alert), 'numeric') },
  SEVERITY,
  {
    header: 'Raised',
    width: 160,
    cell: ({ raisedAt }) => text(formatDateTime(raisedAt), 'muted numeric'),
    sortBy: ({ id }) => id,
  },
  { header: 'Lasted', width: 64, align: 'end', hideBelow: 780, cell: (alert) => text(lasted(alert), 'muted numeric') },
];

export const THRESHOLD_COLUMNS: Column<ThresholdRow>[] = [
  {
    header: 'State',
    width: 104,
    cell: ({ threshold, state }) => <ThresholdState threshold={threshold} state={state} />,
    sortBy: ({ state }) => state,
  },
  {
    header: 'Threshold',
    width: 'minmax(0, 2fr)',
    cell: ({ threshold }) => text(threshold.name),
    sortBy: ({ threshold }) => threshold.name,
  },
  VARIABLE,
  { header: 'Condition', width: 'minmax(0, 2fr)', cell: ({ threshold }) => text(conditionText(threshold)) },
  SEVERITY,
];
