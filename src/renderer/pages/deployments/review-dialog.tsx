import { type ReactNode, useEffect, useRef } from 'react';
import { useStore } from 'zustand';
import type { DeploymentPlan } from '../../../contract/deployments';
import { href } from '../../state/address';
import { useRoute } from '../../state/route';
import { type Query, useQuery } from '../../state/use-query';
import { Button, LinkButton } from '../../ui/button';
import { Dialog } from '../../ui/dialog';
import { ErrorNotice, Loading, Notice } from '../../ui/feedback';
import { ImpactSummary } from '../../ui/impact-view';
import { Checkbox } from '../../ui/inputs';
import { Resolving } from '../../ui/resolving';
import { TargetRegion } from '../regions/region-of';
import { CancelButton, JobProgress, RecordNotes, Steps } from './parts';
import { PlanView } from './plan-view';
import type { Review, ReviewState } from './review';
import { useDeployments } from './store';
import { headline } from './text';

interface View {
  description?: ReactNode;
  body: ReactNode;
  footer: ReactNode;
  submit?: () => void;
}

const TITLES = {
  deploy: 'Deploy a package',
  back: 'Go back to the previous version',
  uninstall: 'Uninstall a package',
};

function actionFor(kind: Review['kind'], plan: DeploymentPlan | undefined): string {
  if (kind === 'uninstall') return 'Uninstall';
  if (!plan || plan.operation === 'none' || plan.operation === 'install') return 'Deploy';
  if (kind === 'back') return `Go back to ${plan.version}`;
  return `${plan.operation === 'update' ? 'Update' : 'Downgrade'} to ${plan.version}`;
}

function usePlan({ kind }: Review, { phase, stagedId: id, region, name }: ReviewState): Query<DeploymentPlan> {
  const revision = useDeployments((deployments) => deployments.revision);
  const reviewing = phase === 'review';
  const toInstall = useQuery('deployments.plan', reviewing && id !== undefined ? { id, region } : undefined, revision);
  const toRemove = useQuery(
    'deployments.planUninstall',
    reviewing && kind === 'uninstall' ? { name } : undefined,
    revision,
  );
  return kind === 'uninstall' ? toRemove : toInstall;
}

function reviewView(review: Review, state: ReviewState, query: Query<DeploymentPlan>, onClose: () => void): View {
  const { kind, store } = review;
  const plan = query.data ?? query.latest;
  const isBlocked = !plan || plan.operation === 'none' || (plan.problems.length > 0 && !state.forced);
  // Where only the forecast has failed, the deployment may still succeed.
  const ready = state.phase === 'review' && !query.loading && (query.failure !== undefined || !isBlocked);
  const isHarmful = kind === 'uninstall' || Boolean(plan?.impact.broken.length);
  return {
    description: <>Nothing changes until you confirm. {plan && <ImpactSummary impact={plan.impact} />}</>,
    body: query.failure ? (
      <ErrorNotice title="Could not make a plan" failure={query.failure} />
    ) : plan ? (
      <PlanView plan={plan} />
    ) : (
      <Loading label={`Reading ${state.name}…`} />
    ),
    footer: (
      <>
        {plan?.operation === 'install' && (
          <TargetRegion value={state.region} onChange={(region) => store.setState({ region })} />
        )}
        {kind === 'uninstall' && (
          <Checkbox checked={state.forced} onChange={(forced) => store.setState({ forced })}>
            Carry on if a resource processor is absent or fails
          </Checkbox>
        )}
        <span className="spacer" />
        <Resolving active={query.loading} label="Checking…" />
        <Button onClick={onClose}>Cancel</Button>
        <Button type="submit" variant={isHarmful ? 'danger' : 'primary'} disabled={!ready}>
          {actionFor(kind, plan)}
        </Button>
      </>
    ),
    submit: ready ? () => void review.run() : undefined,
  };
}

function Outcome({ record, failure, name }: ReviewState): ReactNode {
  if (failure) return <ErrorNotice failure={failure} />;
  if (!record) return <Notice>That version of {name} is installed already.</Notice>;
  const { from, warnings } = record;
  const left = from ? `${name} ${from} is as it was.` : 'Nothing was installed.';
  return (
    <>
      <Notice tone={record.failure ? 'neutral' : 'success'} title={headline(record)}>
        {record.failure && warnings.length === 0 && left}
      </Notice>
      <RecordNotes record={record} />
    </>
  );
}

/** The button that had the focus has gone. */
function Focused({
  onClick,
  primary,
  children,
}: {
  onClick: () => void;
  primary?: boolean;
  children: string;
}): ReactNode {
  const button = useRef<HTMLButtonElement>(null);
  useEffect(() => button.current?.focus(), [children]);
  return (
    <Button ref={button} variant={primary ? 'primary' : 'default'} onClick={onClick}>
      {children}
    </Button>
  );
}

export function ReviewDialog({ review, onClose }: { review: Review; onClose: () => void }): ReactNode {
  const state = useStore(review.store);
  const plan = usePlan(review, state);
  const job = useDeployments(({ jobs }) => jobs.filter(({ name }) => name === state.name).at(-1));
  const isElsewhere = useRoute(({ page }) => page !== 'deployments');
  const { phase, record } = state;
  const running: View = {
    description: `If a step fails before the commit, ${state.name} is put back as it was.`,
    body: (
      <>
        {job && <Steps job={job} />}
        <JobProgress job={job} />
      </>
    ),
    footer: (
      <>
        <Focused onClick={onClose}>Hide</Focused>
        <CancelButton job={job} />
      </>
    ),
  };
  const done: View = {
    body: <Outcome {...state} />,
    footer: (
      <>
        {isElsewhere && record?.to && !record.failure && (
          <LinkButton href={href('deployments', record.name)}>Show the package</LinkButton>
        )}
        <Focused primary onClick={onClose}>
          Done
        </Focused>
      </>
    ),
  };
  const view = phase === 'running' ? running : phase === 'done' ? done : reviewView(review, state, plan, onClose);
  const { body, submit, ...rest } = view;
  return (
    <Dialog title={TITLES[review.kind]} size="large" onClose={onClose} onSubmit={submit} {...rest}>
      {body}
    </Dialog>
  );
}
