import type { deploymentProcedures } from '../../../contract/deployments';
import type { Handlers, RuntimeContext } from '../context';

export function deploymentHandlers(_context: RuntimeContext): Handlers<typeof deploymentProcedures> {
  return {};
}
