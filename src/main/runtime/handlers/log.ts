import type { logProcedures } from '../../../contract/log';
import type { Handlers, RuntimeContext } from '../context';

export function logHandlers({ log, emit }: RuntimeContext): Handlers<typeof logProcedures> {
  return {
    'log.list': ({ limit = 1_000, ...query }) => log.read({ ...query, limit }),
    'log.clear'() {
      log.clear();
      emit('log.cleared', {});
      return {};
    },
  };
}
