import type { logProcedures } from '../../../contract/log';
import { registerLogService } from '../../services/log/log-service';
import type { Handlers, RuntimeContext } from '../context';

export function logHandlers({ log, emit, services }: RuntimeContext): Handlers<typeof logProcedures> {
  const levels = registerLogService(services, log);
  return {
    'log.list': ({ limit = 1_000, ...query }) => log.read({ ...query, limit }),
    'log.clear'() {
      log.clear();
      emit('log.cleared', {});
      return {};
    },
    'log.levels': () => levels.list(),
    'log.setLevel'({ level, ...scope }) {
      levels.set(scope, level);
      emit('log.levelsChanged', levels.list());
      return {};
    },
  };
}
