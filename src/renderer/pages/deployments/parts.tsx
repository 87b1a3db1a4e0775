// What the page and its dialogs share.
import { Box, Check, Circle, ShieldAlert, ShieldCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import type { DeploymentJob, DeploymentRecord, PackageRow } from '../../../contract/deployments';
import { readableName } from '../../../contract/signer-name';
import { client } from '../../state/client';
import { Button, Spinner } from '../../ui/button';
import { List } from '../../ui/content';
import { FailureText, Notice, Progress, ToneIcon } from '../../ui/feedback';
import { count } from '../../ui/text';
import { attempt } from '../../ui/toast';
import styles from './deployments.module.css';
import { PHASES } from './text';

export function PackageIcon({ icon, large }: { icon?: string; large?: boolean }): ReactNode {
  return (
    <span className={styles.icon} data-large={large || undefined}>
      {icon ? <img src={icon} alt="" /> : <Box aria-hidden />}
    </span>
  );
}

export function Signers({ signers }: Pick<PackageRow, 'signers'>): ReactNode {
  if (signers.length === 0) return <span className="muted">Not signed</span>;
  return signers.map(({ subject, trusted }, index) => (
    <span key={index} className="row">
      <ToneIcon tone={trusted ? 'success' : 'warning'} icon={trusted ? ShieldCheck : ShieldAlert} />
      <span className="wrap">
        {readableName(subject)} <span className="muted">{trusted ? 'trusted' : 'not trusted'}</span>
      </span>
    </span>
  ));
}

export function CancelButton({ job }: { job: DeploymentJob | undefined }): ReactNode {
  return (
    <Button
      disabled={job?.state !== 'queued' && job?.state !== 'running'}
      onClick={() => void attempt('Could not cancel', client.call('deployments.cancel', { job: job?.id }))}
    >
      Cancel the deployment
    </Button>
  );
}

export function JobProgress({ job }: { job: DeploymentJob | undefined }): ReactNode {
  const { state = 'running', step = 'Check the package', done, total } = job ?? {};
  const isMeasured = Boolean(total) && state !== 'rolling back';
  return (
    <div className={styles.progress}>
      <span role="status" className="row muted">
        <span className="truncate spacer">{state === 'rolling back' ? 'Rolling back…' : `${step}…`}</span>
        {isMeasured && <span className="numeric">{`${(done ?? 0) + 1} of ${total}`}</span>}
      </span>
      <Progress label="Deployment" done={done} total={isMeasured ? total : undefined} />
    </div>
  );
}

export function Steps({ job }: { job: DeploymentJob }): ReactNode {
  const current = job.phases.findIndex((phase) => phase === job.phase);
  return (
    <ol aria-label="Steps" className={styles.steps}>
      {job.phases.map((phase, index) => (
        <li
          key={phase}
          aria-current={index === current ? 'step' : undefined}
          className={index > current ? 'muted' : ''}
        >
          {index === current && <Spinner />}
          {index < current && <ToneIcon tone="success" icon={Check} />}
          {index > current && <Circle aria-hidden />}
          {PHASES[phase]}
        </li>
      ))}
    </ol>
  );
}

export function Warnings({ warnings }: { warnings: readonly string[] }): ReactNode {
  if (warnings.length === 0) return null;
  return (
    <Notice tone="warning">
      <List items={warnings} limit={5} variant="plain">
        {(warning) => <span className="wrap">{warning}</span>}
      </List>
    </Notice>
  );
}

/** What there is to say of a deployment beyond its outcome. */
export function RecordNotes({ record }: { record: DeploymentRecord }): ReactNode {
  const { failure, outcome, recovery, notStarted, warnings } = record;
  return (
    <>
      {failure && outcome === 'failed' && (
        <Notice tone="danger" title={`Failed at “${failure.step}” with code ${failure.number}`}>
          <FailureText failure={failure} />
        </Notice>
      )}
      {recovery && <Notice tone="warning">{recovery}</Notice>}
      {notStarted.length > 0 && (
        <Notice tone="warning" title={`${count(notStarted.length, 'bundle')} could not be started`}>
          <List items={notStarted} limit={5} variant="plain">
            {({ symbolicName, reason }) => (
              <span className="wrap">{reason.includes(symbolicName) ? reason : `${symbolicName}: ${reason}`}</span>
            )}
          </List>
        </Notice>
      )}
      <Warnings warnings={warnings} />
    </>
  );
}
