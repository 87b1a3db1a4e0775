import type { deploymentProcedures } from '../../../contract/deployments';
import type { Handlers, RuntimeContext } from '../context';
import type { Runtime } from '../thread';

export function deploymentHandlers(
  _context: RuntimeContext,
  _call: Runtime['call'],
): Handlers<typeof deploymentProcedures> {
  return {};
}
