import type { wireProcedures } from '../../../contract/wires';
import type { Handlers, RuntimeContext } from '../context';

export function wireHandlers(_context: RuntimeContext): Handlers<typeof wireProcedures> {
  return {};
}
