import type { Properties } from '../../api';
import { ContextFacade } from '../kernel/facade/context';
import type { Kernel } from '../kernel/kernel';
import type { Activation } from '../kernel/lifecycle/record';
import { isFixed } from '../kernel/security/crossing';
import { inertError } from '../kernel/security/errors';
import type { Clock, ServiceHost } from '../services/host';

const EVENT_ADMIN = 'org.osgi.service.event.EventAdmin';

interface Poster {
  postEvent(event: { topic: string; properties: Properties }): void;
}

function systemClock({ calls, host }: Kernel, { scope, record }: Activation): Clock {
  return {
    now: host.now,
    after(ms, task) {
      const timer = calls.detached(() =>
        setTimeout(() => {
          disown();
          calls.contain(record, task);
        }, ms),
      );
      const disown = scope.own(() => clearTimeout(timer));
      return () => {
        disown();
        clearTimeout(timer);
      };
    },
  };
}

/** `system` is the system bundle's present activation. */
export function createServiceHost(
  kernel: Kernel,
  system: Activation,
  clock = systemClock(kernel, system),
): ServiceHost {
  const { calls, table, security, events, hooks, store } = kernel;
  return {
    context: new ContextFacade(kernel, system, 'built-in'),
    clock,
    check: (permission) => security.check(permission),
    allows: (permission) => security.allows(permission),
    holds: (bundle, permission) => security.holds(table.recordOf(bundle), permission),
    callAs: (bundle, code) => calls.enter(table.recordOf(bundle), code),
    privileged: (code) => calls.detached(code),
    isFixed,
    inert: (error) => inertError(error),
    report: (bundle, error) => events.error(table.recordOf(bundle), error),
    post(topic, properties) {
      const own = hooks.registrations(EVENT_ADMIN).filter(({ owner }) => owner.isSystem);
      hooks.each<Poster>(EVENT_ADMIN, (admin) => admin.postEvent({ topic, properties }), own);
    },
    documents: (collection) => store.documents(collection),
    transaction: (work) => store.transaction(work),
    own: (release) => void system.scope.own(release),
  };
}
