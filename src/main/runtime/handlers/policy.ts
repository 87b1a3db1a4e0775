import type { policyProcedures } from '../../../contract/policy';
import type { Handlers, RuntimeContext } from '../context';

export function policyHandlers(_context: RuntimeContext): Handlers<typeof policyProcedures> {
  return {};
}
