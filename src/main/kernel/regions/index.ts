import { AdminPermission, IllegalStateException } from '../../../api';
import type { Kernel, Session } from '../kernel';
import { Regions } from './regions';

const BY_SESSION = new WeakMap<Session, Regions>();

/** Runs at each init, before anything resolves. */
export function installRegions(kernel: Kernel): void {
  const { session, system, security, calls } = kernel;
  if (!system.activation) throw new IllegalStateException('Regions need the context of the system bundle.');
  const { context, scope } = system.activation;
  const regions = new Regions({
    context,
    store: session.store,
    authorize() {
      if (scope.closed) throw new IllegalStateException('The framework of this region digraph has stopped.');
      security.check(new AdminPermission('*', '*'));
    },
    privileged: (code) => calls.detached(code),
    isRunning: () => !scope.closed,
  });
  BY_SESSION.set(session, regions);
}

/** For the runtime, which previews and applies changes. Bundles get the RegionDigraph service. */
export function regionsOf(kernel: Kernel): Regions {
  const regions = BY_SESSION.get(kernel.session);
  if (!regions) throw new IllegalStateException('This framework has no regions.');
  return regions;
}
