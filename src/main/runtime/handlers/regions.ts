import type { regionProcedures } from '../../../contract/regions';
import type { Handlers, RuntimeContext } from '../context';

export function regionHandlers(_context: RuntimeContext): Handlers<typeof regionProcedures> {
  return {};
}
