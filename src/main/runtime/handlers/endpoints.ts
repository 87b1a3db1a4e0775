import type { endpointProcedures } from '../../../contract/endpoints';
import type { Handlers, RuntimeContext } from '../context';

export function endpointHandlers(_context: RuntimeContext): Handlers<typeof endpointProcedures> {
  return {};
}
