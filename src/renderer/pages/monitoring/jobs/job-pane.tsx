import { Square, Timer } from 'lucide-react';
import type { ReactNode } from 'react';
import { scheduleText } from '../../../../contract/monitoring/terms';
import type { JobRow, JobSample } from '../../../../contract/monitoring/variables';
import { toId } from '../../../state/address';
import { client } from '../../../state/client';
import { setParams, useParam } from '../../../state/route';
import { useQuery } from '../../../state/use-query';
import { Status } from '../../../ui/badge';
import { Button } from '../../../ui/button';
import { DataTable } from '../../../ui/data-table';
import { DetailPane } from '../../../ui/detail-pane';
import { EmptyState } from '../../../ui/feedback';
import type { Column } from '../../../ui/table-model';
import { attempt } from '../../../ui/toast';
import { formatMoment } from '../data/format';
import { jobs } from '../data/mirrors';
import { JobOrigin, JobState } from './jobs-view';

const COLUMNS: Column<JobSample>[] = [
  {
    header: 'Time',
    width: 96,
    cell: ({ time }) => <span className="muted numeric truncate">{formatMoment(time)}</span>,
    sortBy: ({ sequence }) => sequence,
  },
  {
    header: 'Variable',
    width: 'minmax(0, 3fr)',
    cell: ({ path }) => (
      <span className="truncate" title={path}>
        {path}
      </span>
    ),
    sortBy: ({ path }) => path,
  },
  {
    header: 'Value',
    width: 'minmax(0, 2fr)',
    cell: ({ value, error }) =>
      error ? (
        <Status tone="danger" title={error}>
          Failed
        </Status>
      ) : (
        <span className="numeric truncate">{value}</span>
      ),
  },
];

const rowKey = ({ sequence }: JobSample): number => sequence;

function JobPane({ job }: { job: JobRow }): ReactNode {
  const { id } = job;
  const { data: samples = [] } = useQuery('monitor.jobSamples', { id }, job.samples);
  const stop = (): void => void attempt('Could not stop the job', client.call('monitor.stopJob', { id }));
  return (
    <DetailPane
      label="Job"
      title={`Job ${id}`}
      subtitle={
        <>
          <JobState job={job} /> <span>{`For ${job.initiator}, ${scheduleText(job)}`}</span> <JobOrigin job={job} />
        </>
      }
      actions={
        job.state === 'running' && (
          <Button needs="monitor.stopJob" icon={Square} onClick={stop}>
            Stop
          </Button>
        )
      }
      onClose={() => setParams({ job: undefined }, 'push')}
    >
      <DataTable
        label="Samples"
        rows={samples}
        columns={COLUMNS}
        rowKey={rowKey}
        defaultSort={{ header: 'Time', descending: true }}
        empty={<EmptyState icon={Timer} title={job.state === 'running' ? 'No samples yet' : 'It took no samples'} />}
      />
    </DetailPane>
  );
}

/** The pane of the job that the address names. */
export function OpenJob(): ReactNode {
  const [id] = useParam('job');
  const job = jobs.use(({ byId }) => byId.get(toId(id) ?? -1));
  return job && <JobPane job={job} />;
}
