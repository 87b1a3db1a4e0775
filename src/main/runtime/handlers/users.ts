import type { userProcedures } from '../../../contract/users';
import type { Handlers, RuntimeContext } from '../context';

export function userHandlers(_context: RuntimeContext): Handlers<typeof userProcedures> {
  return {};
}
