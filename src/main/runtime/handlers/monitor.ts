import type { monitorProcedures } from '../../../contract/monitor';
import type { Handlers, RuntimeContext } from '../context';

export function monitorHandlers(_context: RuntimeContext): Handlers<typeof monitorProcedures> {
  return {};
}
