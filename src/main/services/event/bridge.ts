// The framework's own events under their standard topics (Compendium 113.6).
import {
  AdminPermission,
  type Bundle,
  type BundleContext,
  Event,
  type Properties,
  type ServiceReference,
} from '../../../api';
import { messageOf } from '../../../api/errors';
import { coversTopic } from '../../../api/event/topics';
import type { ServiceHost } from '../host';
import { type Router, sees } from './router';
import { listOf } from './whiteboard';

const TYPES = {
  BundleEvent: ['INSTALLED', 'STARTED', 'STOPPED', 'UPDATED', 'UNINSTALLED', 'RESOLVED', 'UNRESOLVED'],
  ServiceEvent: ['REGISTERED', 'MODIFIED', 'UNREGISTERING'],
  FrameworkEvent: ['STARTED', 'ERROR', 'PACKAGES_REFRESHED', 'STARTLEVEL_CHANGED', 'WARNING', 'INFO'],
};
type Family = keyof typeof TYPES;

const SYNCHRONOUS_LISTENER = new AdminPermission('*', 'listener');

const topicOf = (family: Family, type: string): string => `org/osgi/framework/${family}/${type}`;

export const bundleProperties = (bundle: Bundle): Properties => ({
  bundle,
  'bundle.id': bundle.getBundleId(),
  'bundle.symbolicName': bundle.getSymbolicName(),
  'bundle.version': bundle.getVersion(),
});

/** Any other object is its registrant's code, which must not run as the subscriber. */
const textOnly = (value: unknown): unknown =>
  listOf(value).every((item) => typeof item === 'string') ? value : undefined;

export const serviceProperties = (reference: ServiceReference): Properties => ({
  service: reference,
  'service.id': reference.getProperty('service.id'),
  'service.pid': textOnly(reference.getProperty('service.pid')),
  'service.objectClass': reference.getProperty('objectClass'),
});

/** Anything may have been thrown, so only its text goes on. */
function copyOf(thrown: unknown): Error {
  const error = new Error(messageOf(thrown));
  try {
    return Object.defineProperty(error, 'name', { value: String((thrown as Error).name ?? 'Error') });
  } catch {
    return error;
  }
}

/**
 * Listens through each subscriber's own context. The framework's hooks and permission checks then decide what it
 * hears, just as for a listener that its bundle had added. Where nobody subscribes, there is no listener.
 */
export class Bridge {
  readonly #open = new Map<string, { users: number; listener: Disposable }>();

  constructor(
    private readonly host: ServiceHost,
    private readonly router: Router,
  ) {}

  /** Returns what undoes it. */
  join(context: BundleContext, patterns: readonly string[]): () => void {
    const leaves = (Object.keys(TYPES) as Family[])
      .filter((family) => TYPES[family].some((type) => patterns.some((p) => coversTopic(p, topicOf(family, type)))))
      .map((family) => this.#share(context, family));
    return () => leaves.forEach((leave) => leave());
  }

  #share(context: BundleContext, family: Family): () => void {
    const key = `${family} ${context.getBundle().getBundleId()}`;
    const shared = this.#open.get(key) ?? { users: 0, listener: this.#listen(context, family) };
    this.#open.set(key, shared);
    shared.users++;
    return () => {
      if (--shared.users > 0) return;
      this.#open.delete(key);
      shared.listener[Symbol.dispose]();
    };
  }

  #listen(context: BundleContext, family: Family): Disposable {
    const { host, router } = this;
    const forward = (type: string, properties: () => Properties): void => {
      if (!TYPES[family].includes(type)) return;
      const topic = topicOf(family, type);
      const subscribers = router.subscribersOf(topic).filter((subscriber) => subscriber.context === context);
      if (subscribers.length === 0) return;
      void router.publish({ event: new Event(topic, properties()), publisher: host.context.getBundle() }, subscribers);
    };
    if (family === 'BundleEvent') {
      return context.addBundleListener(
        (event) => forward(event.type, () => ({ event, ...bundleProperties(event.bundle) })),
        // Without the permission, a subscriber hears them all the same, only later.
        { synchronous: host.holds(context.getBundle(), SYNCHRONOUS_LISTENER) },
      );
    }
    if (family === 'ServiceEvent') {
      return context.addServiceListener(
        (event) => forward(event.type, () => ({ event, ...serviceProperties(event.reference) })),
        undefined,
        { all: true },
      );
    }
    // The framework has no hook for these.
    return context.addFrameworkListener(({ type, bundle, error }) => {
      if (bundle.getBundleId() !== 0 && !sees(context, bundle.getBundleId())) return;
      forward(type, () => {
        const exception = error === undefined ? undefined : host.callAs(bundle, () => copyOf(error));
        return {
          event: { type, bundle, error: exception },
          ...bundleProperties(bundle),
          exception,
          'exception.class': exception?.name,
          'exception.message': exception?.message,
        };
      });
    });
  }
}
