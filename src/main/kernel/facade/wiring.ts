import type { BundleCapability, BundleRequirement, BundleRevision, BundleWire, BundleWiring } from '../../../api';
import type { Kernel } from '../kernel';
import { filterTextOf, matches } from '../module/matching';
import type { Capability, Requirement, Revision } from '../module/revision';
import type { Wire, Wiring } from '../module/wiring';
import type { ModuleSpace } from '../sandbox/code-loader';
import { findEntries, listResources } from '../wires/resources';

function remembered<K extends object, V extends object>(views: WeakMap<K, V>, key: K, create: () => V): V {
  let view = views.get(key);
  if (!view) {
    view = create();
    // Many bundles share a view, so its methods are frozen with it.
    for (const member of Object.values(view)) if (typeof member === 'function') Object.freeze(member);
    views.set(key, Object.freeze(view));
  }
  return view;
}

function inNamespace<T extends { namespace: string }>(items: readonly T[], namespace: string | undefined): T[] {
  return items.filter((item) => namespace === undefined || item.namespace === namespace);
}

/** The wiring API (Core 7) over the kernel's plain data. One thing always has the same view. */
export class WiringViews {
  readonly #revisions = new WeakMap<Revision, BundleRevision>();
  readonly #capabilities = new WeakMap<Capability, BundleCapability>();
  readonly #behind = new WeakMap<BundleCapability, Capability>();
  readonly #requirements = new WeakMap<Requirement, BundleRequirement>();
  readonly #wires = new WeakMap<Wire, BundleWire>();
  readonly #wirings = new WeakMap<ModuleSpace, BundleWiring>();

  constructor(private readonly kernel: Kernel) {}

  revision(revision: Revision): BundleRevision {
    return remembered(this.#revisions, revision, () => ({
      bundle: this.kernel.table.generationOf(revision).record.bundle,
      symbolicName: revision.symbolicName,
      version: revision.version,
      isFragment: revision.isFragment,
      getDeclaredCapabilities: (namespace) =>
        inNamespace(revision.capabilities, namespace).map((own) => this.capability(own)),
      getDeclaredRequirements: (namespace) =>
        inNamespace(revision.requirements, namespace).map((own) => this.requirement(own)),
      getWiring: () => this.wiring(revision),
    }));
  }

  capability(capability: Capability): BundleCapability {
    return remembered(this.#capabilities, capability, () => {
      const { revision, namespace, attributes, directives } = capability;
      const view = {
        revision: this.revision(revision),
        namespace,
        attributes: frozenCopy(attributes),
        directives: frozenCopy(directives),
      };
      this.#behind.set(view, capability);
      return view;
    });
  }

  requirement(requirement: Requirement): BundleRequirement {
    return remembered(this.#requirements, requirement, () => {
      const filter = filterTextOf(requirement);
      return {
        revision: this.revision(requirement.revision),
        namespace: requirement.namespace,
        attributes: frozenCopy(requirement.attributes),
        directives: Object.freeze({
          ...requirement.directives,
          ...(filter === undefined ? {} : { filter }),
          ...(requirement.resolution === 'dynamic' ? { resolution: 'dynamic' } : {}),
        }),
        matches: (view) => {
          const capability = this.#behind.get(view);
          return capability !== undefined && matches(requirement, capability);
        },
      };
    });
  }

  wiring(revision: Revision): BundleWiring | undefined {
    const { kernel } = this;
    const { container, spaces } = kernel;
    if (!container.wirings.has(revision)) return undefined;
    const space = spaces.of(revision);
    const live = (): Wiring | undefined => (spaces.isLive(space) ? container.wirings.get(revision) : undefined);
    const readable = (): boolean => {
      kernel.security.checkAdmin(kernel.table.generationOf(revision), 'resource');
      return live() !== undefined && !revision.isFragment;
    };
    const wires = (all: readonly Wire[], namespace: string | undefined): BundleWire[] =>
      all
        .filter(({ capability }) => namespace === undefined || capability.namespace === namespace)
        .map((wire) => this.#wire(wire));
    return remembered(this.#wirings, space, () => ({
      bundle: this.revision(revision).bundle,
      revision: this.revision(revision),
      isCurrent: () => live() !== undefined && container.isCurrent(revision),
      isInUse: () => live() !== undefined,
      getCapabilities: (namespace) =>
        inNamespace(live()?.capabilities ?? [], namespace).map((own) => this.capability(own)),
      getRequirements: (namespace) =>
        inNamespace(requirementsOf(live()), namespace).map((own) => this.requirement(own)),
      getProvidedWires: (namespace) => wires(live() ? container.providedWires(revision) : [], namespace),
      getRequiredWires: (namespace) => wires(live()?.wires ?? [], namespace),
      findEntries: (path, pattern, recurse) =>
        readable() ? findEntries(kernel, revision, path, pattern, recurse) : [],
      listResources: (path, pattern, options = {}) =>
        readable() ? listResources(kernel, revision, path, pattern, options) : [],
    }));
  }

  #wire(wire: Wire): BundleWire {
    const wired = (revision: Revision): BundleWiring | undefined =>
      this.kernel.container.wirings.get(wire.requirer)?.wires.includes(wire) ? this.wiring(revision) : undefined;
    return remembered(this.#wires, wire, () => ({
      capability: this.capability(wire.capability),
      requirement: this.requirement(wire.requirement),
      provider: this.revision(wire.provider),
      requirer: this.revision(wire.requirer),
      getProviderWiring: () => wired(wire.provider),
      getRequirerWiring: () => wired(wire.requirer),
    }));
  }
}

const frozenCopy = <T extends object>(record: T): T => Object.freeze({ ...record });

/** Those that are wired, and the dynamic imports that still may be. */
function requirementsOf(wiring: Wiring | undefined): Requirement[] {
  if (!wiring) return [];
  const parts = wiring.revision.isFragment ? [] : [wiring.revision, ...wiring.fragments];
  const dynamic = parts.flatMap(({ requirements }) =>
    requirements.filter(({ resolution }) => resolution === 'dynamic'),
  );
  return [...new Set([...wiring.wires.map(({ requirement }) => requirement), ...dynamic])];
}
