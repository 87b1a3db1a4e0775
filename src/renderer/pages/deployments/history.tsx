import { History } from 'lucide-react';
import type { ReactNode } from 'react';
import type { DeploymentRecord } from '../../../contract/deployments';
import { showItem } from '../../state/route';
import { Status } from '../../ui/badge';
import { KeyValues, List } from '../../ui/content';
import { DataTable } from '../../ui/data-table';
import { DetailPane, PaneBody } from '../../ui/detail-pane';
import { EmptyState } from '../../ui/feedback';
import type { Column } from '../../ui/table-model';
import { capitalized, formatDateTime } from '../../ui/text';
import styles from './deployments.module.css';
import { RecordNotes } from './parts';
import { OUTCOMES, versionsOf } from './text';

const whatOf = (record: DeploymentRecord): string => `${capitalized(record.operation)} ${versionsOf(record)}`;
const timeOf = ({ time }: DeploymentRecord): ReactNode => <span className="muted numeric">{formatDateTime(time)}</span>;

function outcomeOf({ outcome, recovery }: DeploymentRecord): ReactNode {
  const { tone, label } = OUTCOMES[outcome];
  return <Status tone={tone}>{recovery && outcome === 'succeeded' ? 'Recovered' : label}</Status>;
}

const COLUMNS: Column<DeploymentRecord>[] = [
  { header: 'Time', width: 172, hideBelow: 560, cell: timeOf },
  { header: 'Package', cell: ({ name }) => <span className="truncate">{name}</span> },
  { header: 'Change', cell: (record) => <span className="truncate numeric">{whatOf(record)}</span> },
  { header: 'Outcome', width: 120, cell: outcomeOf },
  {
    header: 'Cause',
    width: 'minmax(0, 2fr)',
    hideBelow: 900,
    cell: ({ failure, recovery }) => <span className="muted truncate">{recovery ?? failure?.message}</span>,
  },
];
const rowKey = ({ id }: DeploymentRecord): string => String(id);

export function HistoryTable({
  records,
  openKey,
}: {
  records: readonly DeploymentRecord[];
  openKey?: string;
}): ReactNode {
  const empty = (
    <EmptyState icon={History} title="No deployments to show">
      Each install, update and uninstall is listed here, with what failed and what was recovered.
    </EmptyState>
  );
  return (
    <DataTable label="History" rows={records} {...{ columns: COLUMNS, rowKey, openKey, empty }} onOpen={showItem} />
  );
}

export function RecordPane({ record }: { record: DeploymentRecord }): ReactNode {
  const items = [
    ['Change', whatOf(record)],
    ['Outcome', outcomeOf(record)],
    ['Began', timeOf(record)],
  ] as const;
  return (
    <DetailPane label="Deployment" title={record.name} onClose={() => showItem(undefined)}>
      <PaneBody>
        <KeyValues items={items} />
        <RecordNotes record={record} />
      </PaneBody>
    </DetailPane>
  );
}

export function HistoryList({ records }: { records: readonly DeploymentRecord[] }): ReactNode {
  return (
    <List items={records}>
      {(record) => (
        <div className={styles.record}>
          <div className={styles.line}>
            <span className="numeric spacer">{whatOf(record)}</span>
            {outcomeOf(record)}
            {timeOf(record)}
          </div>
          <RecordNotes record={record} />
        </div>
      )}
    </List>
  );
}
