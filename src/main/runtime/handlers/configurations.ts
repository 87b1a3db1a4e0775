import type { configurationProcedures } from '../../../contract/configurations';
import type { Handlers, RuntimeContext } from '../context';

export function configurationHandlers(_context: RuntimeContext): Handlers<typeof configurationProcedures> {
  return {};
}
