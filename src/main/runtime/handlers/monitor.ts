import type { monitorProcedures } from '../../../contract/monitor';
import { Monitoring } from '../../services/monitor/monitoring';
import { SqliteHistoryStore } from '../../store/history-store';
import type { Handlers, RuntimeContext } from '../context';
import { alertHandlers } from './monitoring/alerts';
import { dashboardHandlers } from './monitoring/dashboards';
import { publishRuntimeVariables } from './monitoring/runtime-variables';
import { Thresholds } from './monitoring/thresholds';
import { variableHandlers } from './monitoring/variables';

export function monitorHandlers(context: RuntimeContext): Handlers<typeof monitorProcedures> {
  const monitoring = new Monitoring(context.services, new SqliteHistoryStore(context.database));
  const thresholds = new Thresholds(context.services, monitoring);
  publishRuntimeVariables(context, monitoring);
  return {
    ...variableHandlers(context, monitoring),
    ...alertHandlers(context, thresholds),
    ...dashboardHandlers(context, thresholds),
  };
}
