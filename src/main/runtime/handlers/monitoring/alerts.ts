import type { Alert, alertProcedures, ThresholdRow } from '../../../../contract/monitoring/alerts';
import { callError } from '../../../../contract/transport/failures';
import type { Handlers, RuntimeContext } from '../../context';
import { batched, deltaOf } from '../../deltas';
import type { Thresholds, Watch } from './thresholds';

const thresholdRow = ({ id, threshold, state }: Watch): ThresholdRow => ({ id, threshold, state });

export function alertHandlers(context: RuntimeContext, thresholds: Thresholds): Handlers<typeof alertProcedures> {
  const { emit } = context;
  const { log, watches } = thresholds;
  const rowIfKept = (watch: Watch): ThresholdRow | undefined =>
    watches.get(watch.threshold.name) === watch ? thresholdRow(watch) : undefined;
  thresholds.onChange = batched<Watch>(context, (changed) => emit('thresholds.changed', deltaOf(changed, rowIfKept)));
  log.onChange = batched<number>(context, (ids) => {
    const upserted = ids.flatMap((id) => log.alerts.get(id) ?? []);
    emit('alerts.changed', { upserted, removed: ids.filter((id) => !log.alerts.has(id)) });
  });
  log.onRaise = batched<Alert>(context, (raised) => emit('alerts.raised', raised));

  return {
    'thresholds.list': () => [...watches.values()].map(thresholdRow).sort((a, b) => a.id - b.id),
    'thresholds.save': ({ threshold, replaces }) => thresholdRow(thresholds.save(threshold, replaces)),
    'thresholds.delete'({ name }) {
      thresholds.delete(name);
      return {};
    },
    'alerts.list': () => [...log.alerts.values()],
    'alerts.summary'() {
      const alerts = [...log.alerts.values()];
      const firing = alerts.filter(({ resolvedAt }) => resolvedAt === undefined);
      return {
        firing: firing.length,
        critical: firing.filter(({ threshold }) => threshold.severity === 'critical').length,
        unacknowledged: alerts.filter(({ acknowledgedAt }) => acknowledgedAt === undefined).length,
      };
    },
    'alerts.acknowledge'({ ids = [...log.alerts.keys()] }) {
      const unknown = ids.find((id) => !log.alerts.has(id));
      if (unknown !== undefined) throw callError('NOT_FOUND', `There is no alert ${unknown}.`, '"alerts" lists them.');
      return { acknowledged: log.acknowledge(ids) };
    },
  };
}
