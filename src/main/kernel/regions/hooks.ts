import {
  type Bundle,
  type BundleContext,
  BundleFindHook,
  type RegionFilter,
  type ResolverHook,
  ServiceEventListenerHook,
  ServiceFindHook,
  type ServiceName,
  type Shrinkable,
} from '../../../api';
import { audienceOf } from './search';
import { bundleSubject, capabilitySubject, serviceSubject, SYSTEM_BUNDLE, type Visibility } from './visibility';

const NOBODY = -1;

/** A context no longer names its bundle once that has stopped, and a hook that threw would hide nothing. */
function ownerOf(context: BundleContext): number {
  try {
    return context.getBundle().getBundleId();
  } catch {
    return NOBODY;
  }
}

export function hideBundleEvent(visibility: Visibility, bundle: Bundle, contexts: Shrinkable<BundleContext>): void {
  const subject = bundleSubject(bundle);
  contexts.retain((context) => visibility.sees(ownerOf(context), subject));
}

/** The hooks on lookups and service events, which are registered only while there is something to hide. */
export function hidingHooks(visibility: Visibility): [ServiceName, object][] {
  const findBundles: BundleFindHook = {
    find(context, bundles) {
      const viewer = ownerOf(context);
      bundles.retain((bundle) => visibility.sees(viewer, bundleSubject(bundle)));
    },
  };
  const findServices: ServiceFindHook = {
    find(context, _name, _filter, _all, references) {
      const viewer = ownerOf(context);
      references.retain((reference) => visibility.sees(viewer, serviceSubject(reference)));
    },
  };
  const serviceEvents: ServiceEventListenerHook = {
    event({ type, reference }, listeners) {
      if (type === 'MODIFIED') visibility.forget(reference);
      const subject = serviceSubject(reference);
      listeners.retain(({ context }) => visibility.sees(ownerOf(context), subject));
    },
  };
  // Events come first, so that no service is remembered before its changes are heard of.
  return [
    [ServiceEventListenerHook, serviceEvents],
    [ServiceFindHook, findServices],
    [BundleFindHook, findBundles],
  ];
}

export function resolverHook(visibility: Visibility): ResolverHook {
  return {
    filterResolvable(candidates) {
      for (const revision of candidates) {
        const id = revision.bundle.getBundleId();
        if (id !== SYSTEM_BUNDLE && visibility.regionOf(id) === undefined)
          candidates.delete(revision, 'the region digraph, in which it has no region');
      }
    },
    filterMatches({ revision }, candidates) {
      const viewer = revision.bundle.getBundleId();
      for (const capability of candidates) {
        const subject = capabilitySubject(capability);
        if (!visibility.sees(viewer, subject)) candidates.delete(capability, visibility.obstacle(viewer, subject));
      }
    },
    filterSingletonCollisions({ revision }, collisions) {
      const viewer = revision.bundle.getBundleId();
      collisions.retain((other) => visibility.sees(viewer, capabilitySubject(other)));
    },
  };
}

/** Whether a bundle in `region` with the name and version of `twin` would see it, or be seen from its region. */
export function collides({ model }: Visibility, region: string | undefined, twin: Bundle): boolean {
  const other = model.members.get(twin.getBundleId());
  if (region === undefined || other === undefined) return false;
  const passes = (filter: RegionFilter): boolean => filter.allowsBundle(twin);
  return audienceOf(model.topology, other, passes).has(region) || audienceOf(model.topology, region, passes).has(other);
}
