import { Timer } from 'lucide-react';
import type { ReactNode } from 'react';
import { scheduleText } from '../../../../contract/monitoring/terms';
import type { JobRow } from '../../../../contract/monitoring/variables';
import { toId } from '../../../state/address';
import { setParams, useParam } from '../../../state/route';
import { Status } from '../../../ui/badge';
import { DataTable } from '../../../ui/data-table';
import { EmptyState, Progress } from '../../../ui/feedback';
import { BundleLink } from '../../../ui/links';
import type { Column } from '../../../ui/table-model';
import { capitalized, count } from '../../../ui/text';
import { jobs } from '../data/mirrors';

export const JobState = ({ job: { state } }: { job: JobRow }): ReactNode => (
  <Status tone={state === 'running' ? 'success' : 'neutral'} hollow={state !== 'running'}>
    {capitalized(state)}
  </Status>
);

export const JobOrigin = ({ job: { bundleId } }: { job: JobRow }): ReactNode =>
  bundleId === undefined ? <span className="muted truncate">Remote manager</span> : <BundleLink id={bundleId} />;

function progressOf({ id, schedule, count: total, reports }: JobRow): ReactNode {
  if (schedule === 0 || total === 0) return <span className="muted">{count(reports, 'report')}</span>;
  return (
    <span className="row spacer">
      <span className="spacer">
        <Progress label={`Job ${id}`} done={reports} total={total} />
      </span>
      <span className="muted numeric">{`${reports} of ${total}`}</span>
    </span>
  );
}

const COLUMNS: Column<JobRow>[] = [
  {
    header: 'ID',
    width: 52,
    align: 'end',
    cell: ({ id }) => <span className="muted">{id}</span>,
    sortBy: ({ id }) => id,
  },
  { header: 'State', width: 100, cell: (job) => <JobState job={job} />, sortBy: ({ state }) => state },
  {
    header: 'Variables',
    width: 'minmax(0, 3fr)',
    cell: ({ paths }) => <span className="truncate">{paths.join(', ')}</span>,
  },
  {
    header: 'Reports',
    width: 130,
    hideBelow: 600,
    cell: (job) => <span className="truncate">{scheduleText(job)}</span>,
  },
  { header: 'Progress', width: 140, cell: progressOf },
  {
    header: 'Initiator',
    hideBelow: 760,
    cell: ({ initiator }) => <span className="truncate">{initiator}</span>,
    sortBy: ({ initiator }) => initiator,
  },
  { header: 'Started by', hideBelow: 900, cell: (job) => <JobOrigin job={job} /> },
];

const rowKey = ({ id }: JobRow): number => id;

export function JobsView(): ReactNode {
  const rows = jobs.use((state) => state.rows);
  const [openId] = useParam('job');
  return (
    <DataTable
      label="Jobs"
      rows={rows}
      columns={COLUMNS}
      rowKey={rowKey}
      defaultSort={{ header: 'ID', descending: true }}
      openKey={toId(openId)}
      onOpen={(job, mode) => setParams({ job }, mode)}
      empty={
        <EmptyState icon={Timer} title="No monitoring jobs">
          A job reports variables as events, on a schedule or when they change. Dashboards and history need none.
        </EmptyState>
      }
    />
  );
}
