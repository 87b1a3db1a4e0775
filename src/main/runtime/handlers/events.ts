import type { eventProcedures } from '../../../contract/events';
import type { Handlers, RuntimeContext } from '../context';

export function eventHandlers(_context: RuntimeContext): Handlers<typeof eventProcedures> {
  return {};
}
