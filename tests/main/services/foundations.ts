import type { Bundle, BundleContext, Permission, ServiceName } from '../../../src/api';
import { BundleEventHook, BundleFindHook, ServiceEventListenerHook, ServiceFindHook } from '../../../src/api';
import type { LogEntry } from '../../../src/api/log';
import { createServiceHost } from '../../../src/main/runtime/service-host';
import { Log } from '../../../src/main/services/log/log';
import { delivered, startFramework } from '../../support/framework';
import { deny } from '../../support/policy';

/** Lets queued deliveries run, and those that they cause. */
export async function settled(turns = 8) {
  for (let turn = 0; turn < turns; turn++) await delivered();
}

export const serviceOf = <S extends object>(context: BundleContext, name: ServiceName<S>) =>
  context.getService(context.getServiceReference(name)!)!;

/** A framework in memory with a service host, a log and a clock that only the test moves. */
export async function startHost() {
  const t = await startFramework();
  let now = 0;
  const timers = new Set<{ at: number; task: () => void }>();
  const host = createServiceHost(t.kernel, t.kernel.system.activation!, {
    now: () => now,
    after(ms, task) {
      const timer = { at: now + ms, task };
      timers.add(timer);
      return () => void timers.delete(timer);
    },
  });
  const stored: LogEntry[] = [];
  const log = new Log(
    {
      lastSequence: () => 0,
      append: (entries) => void stored.push(...entries),
      read: ({ limit, before = Infinity, bundleId }) =>
        stored.filter((e) => e.sequence < before && e.bundleId === (bundleId ?? e.bundleId)).slice(-limit),
      clear: () => void stored.splice(0),
    },
    () => undefined,
    () => now,
  );
  return Object.assign(t, {
    host,
    log,
    messages: () => log.read({ limit: 1_000 }).map(({ level, message }) => `${level} ${message}`),
    async advance(ms: number) {
      now += ms;
      for (const timer of [...timers]) if (timer.at <= now && timers.delete(timer)) timer.task();
      await settled();
    },
    /** Runs `code` with the bundle of a context on the call chain. */
    as: <T>(context: BundleContext, code: () => T) => host.callAs(context.getBundle(), code),
    /** From now on, the bundle lacks whatever the given permissions imply. */
    deny(context: BundleContext, ...denied: Permission[]) {
      deny(t.kernel, context.getBundle(), ...denied);
    },
    /** Hides the bundles named `hidden…` and their services from the others, by hooks, as a region does. */
    isolate() {
      const hidden = (bundle?: Bundle) => bundle?.getSymbolicName()?.startsWith('hidden') === true;
      const shown = (viewer: BundleContext, bundle?: Bundle) => !hidden(bundle) || hidden(viewer.getBundle());
      const { context } = t;
      context.registerService(BundleFindHook, { find: (viewer, all) => all.retain((b) => shown(viewer, b)) });
      context.registerService(BundleEventHook, { event: (e, all) => all.retain((viewer) => shown(viewer, e.bundle)) });
      context.registerService(ServiceFindHook, {
        find: (viewer, _, __, ___, all) => all.retain((reference) => shown(viewer, reference.getBundle())),
      });
      context.registerService(ServiceEventListenerHook, {
        event: (e, all) => all.retain((listener) => shown(listener.context, e.reference.getBundle())),
      });
    },
  });
}
