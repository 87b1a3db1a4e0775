import type { eventProcedures } from '../../../contract/events';
import { EventService } from '../../services/event/event-admin';
import type { Handlers, RuntimeContext } from '../context';

export function eventHandlers({ services, log }: RuntimeContext): Handlers<typeof eventProcedures> {
  new EventService(services, log);
  return {};
}
