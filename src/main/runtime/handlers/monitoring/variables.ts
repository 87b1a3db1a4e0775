import type { JobRow, variableProcedures, VariableRow } from '../../../../contract/monitoring/variables';
import { callError } from '../../../../contract/transport/failures';
import { toCsv } from '../../../services/monitor/csv';
import type { Job } from '../../../services/monitor/jobs';
import type { Monitoring } from '../../../services/monitor/monitoring';
import type { Variable } from '../../../services/monitor/sampler';
import type { Handlers, RuntimeContext } from '../../context';
import { batched, deltaOf } from '../../deltas';

const MAX_CSV_ROWS = 200_000;

function variableRow(variable: Variable): VariableRow {
  const { id, path, publisher, type, method, description, unit, notifies, silenced, error } = variable;
  const bundleId = publisher.bundle.getBundleId();
  return { id, path, bundleId, type, method, description, unit, notifies, events: !silenced, error };
}

function jobRow({ id, initiator, paths, schedule, count, owner, state, startedAt, reports, samples }: Job): JobRow {
  const origin = { isLocal: owner !== undefined, bundleId: owner?.getBundleId() };
  const progress = { state, startedAt, reports, samples: samples.at(-1)?.sequence ?? 0 };
  return { id, initiator, paths: [...paths], schedule, count, ...origin, ...progress };
}

function announceChanges(context: RuntimeContext, monitoring: Monitoring): void {
  const { sampler, admin } = monitoring;
  const isListed = (variable: Variable): boolean => sampler.variables.get(variable.path) === variable;
  monitoring.onVariable = batched<Variable>(context, (changed) =>
    context.emit(
      'monitor.variablesChanged',
      deltaOf(changed, (variable) => (isListed(variable) ? variableRow(variable) : undefined)),
    ),
  );
  admin.jobs.onChange = batched<Job>(context, (changed) => {
    const kept = new Set(admin.jobs.all());
    context.emit(
      'monitor.jobsChanged',
      deltaOf(changed, (job) => (kept.has(job) ? jobRow(job) : undefined)),
    );
  });
  monitoring.afterRound((time) => context.emit('monitor.sampled', { time }));
}

export function variableHandlers(context: RuntimeContext, monitoring: Monitoring): Handlers<typeof variableProcedures> {
  const { admin, sampler, history } = monitoring;
  announceChanges(context, monitoring);

  function jobOf(id: number): Job {
    const job = admin.jobs.all().find((each) => each.id === id);
    if (!job) throw callError('NOT_FOUND', `There is no job ${id}.`, 'Jobs do not outlast a restart.');
    return job;
  }

  return {
    'monitor.variables'() {
      sampler.discover();
      return [...sampler.variables.values()]
        .sort((a, b) => (a.path < b.path ? -1 : 1))
        .map((variable) => ({ ...variableRow(variable), value: variable.value }));
    },
    async 'monitor.read'({ path }) {
      const variable = await admin.read(path);
      const value = variable.getValue();
      return {
        type: variable.getType(),
        method: variable.getCollectionMethod(),
        value: typeof value === 'number' && !Number.isFinite(value) ? undefined : value,
        text: variable.getValueText(),
        time: variable.getTimeStamp().getTime(),
      };
    },
    'monitor.reset': async ({ path }) => ({ reset: await admin.reset(path) }),
    'monitor.switchEvents'({ path, on }) {
      const paths = admin.switchEvents(path, on);
      sampler.discover();
      return { paths };
    },
    'monitor.history': ({ queries }) =>
      queries.map(({ series, ...query }) => ({ ...history.read(series, query), ...sampler.current(series) })),
    'monitor.csv'({ series, from, to }) {
      const points = Math.floor(MAX_CSV_ROWS / series.length);
      return { text: toCsv(series.map((name) => ({ name, ...history.read(name, { from, to, points }) }))) };
    },
    'monitor.settings': () => ({ retentionHours: monitoring.retentionHours }),
    'monitor.configure'(settings) {
      monitoring.retentionHours = settings.retentionHours;
      return settings;
    },
    'monitor.jobs': () => admin.jobs.all().map(jobRow),
    'monitor.startJob': (request) => jobRow(admin.jobs.start(request)),
    'monitor.stopJob'({ id }) {
      const job = jobOf(id);
      admin.jobs.stop(job);
      return jobRow(job);
    },
    'monitor.jobSamples': ({ id }) => jobOf(id).samples,
  };
}
