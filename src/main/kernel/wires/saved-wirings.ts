import { Namespace } from '../../../api';
import type { Kernel } from '../kernel';
import { matches } from '../module/matching';
import type { Capability, Requirement, Revision } from '../module/revision';
import type { Wire, Wiring, Wirings } from '../module/wiring';
import { WiringPolicy } from '../security/wiring-policy';
import type { Documents } from '../storage';
import { dependencyClosure, hostsOf, withoutBundles } from './closure';

/** A bundle's id, and a place in its list of capabilities or requirements. */
type Place = [bundleId: number, index: number];

interface SavedWiring {
  /** `lastModified` of each bundle that it names: an update makes the places meaningless. */
  stamps: Record<number, number>;
  capabilities: Place[];
  wires: [requirement: Place, capability: Place, provider: number][];
  fragments: number[];
}

class Outdated extends Error {}

/**
 * Keeps wirings over a restart, so that bundles come back wired as they were and not as a fresh resolve
 * would have it. It is only a cache: whatever no longer fits is dropped, and resolved again.
 */
export class SavedWirings {
  constructor(private readonly kernel: Kernel) {}

  save(wirings: Iterable<Wiring>): void {
    const documents = this.#documents();
    this.kernel.store.transaction(() => {
      for (const wiring of wirings) {
        if (wiring.revision.bundleId === 0) continue;
        const key = String(wiring.revision.bundleId);
        try {
          documents.set(key, this.#encode(wiring));
        } catch (error) {
          if (!(error instanceof Outdated)) throw error;
          documents.delete(key);
        }
      }
    });
  }

  forget(ids: readonly number[]): void {
    const documents = this.#documents();
    this.kernel.store.transaction(() => ids.forEach((id) => documents.delete(String(id))));
  }

  /** `base` holds the system bundle's bare wiring. */
  restore(base: Wirings): Map<Revision, Wiring> {
    const wirings = new Map(base);
    const policy = new WiringPolicy(this.kernel);
    const entries = this.#documents().entries();
    for (const [key, saved] of entries) {
      try {
        const wiring = this.#decode(Number(key), saved);
        if (policy.permits(wiring)) wirings.set(wiring.revision, wiring);
      } catch (error) {
        if (!(error instanceof Outdated)) throw error;
      }
    }
    this.#attachExtensions(wirings);
    const broken = [...wirings.values()]
      .filter((wiring) => !isWhole(wirings, wiring))
      .map(({ revision }) => revision.bundleId);
    const restored = withoutBundles(
      wirings,
      dependencyClosure(
        wirings,
        broken.filter((id) => id !== 0),
      ),
    );
    const kept = new Set([...restored.keys()].map(({ bundleId }) => bundleId));
    this.forget(entries.map(([key]) => Number(key)).filter((id) => !kept.has(id)));
    return restored;
  }

  /** The system bundle's own capabilities may differ from run to run, so its wiring is made anew. */
  #attachExtensions(wirings: Map<Revision, Wiring>): void {
    const { revision } = this.kernel.system;
    const bare = wirings.get(revision);
    const fragments = [...wirings.values()]
      .filter((wiring) => hostsOf(wiring).includes(revision))
      .map((wiring) => wiring.revision)
      .sort((a, b) => a.bundleId - b.bundleId);
    const added = fragments.flatMap(({ capabilities }) => capabilities.filter(isPayload));
    if (bare) wirings.set(revision, { ...bare, fragments, capabilities: [...bare.capabilities, ...added] });
  }

  #documents(): Documents<SavedWiring> {
    return this.kernel.store.documents<SavedWiring>('wiring');
  }

  #encode({ revision, capabilities, wires, fragments }: Wiring): SavedWiring {
    const stamps: SavedWiring['stamps'] = {};
    const idOf = (named: Revision): number => {
      const record = this.kernel.table.get(named.bundleId);
      if (record?.revision !== named) throw new Outdated();
      if (!record.isSystem) stamps[record.id] = record.lastModified;
      return record.id;
    };
    const capability = (own: Capability): Place => [idOf(own.revision), own.revision.capabilities.indexOf(own)];
    const requirement = (own: Requirement): Place => [idOf(own.revision), own.revision.requirements.indexOf(own)];
    idOf(revision);
    return {
      capabilities: capabilities.map(capability),
      wires: wires.map((wire) => [requirement(wire.requirement), capability(wire.capability), idOf(wire.provider)]),
      fragments: fragments.map(idOf),
      stamps,
    };
  }

  #decode(id: number, saved: SavedWiring): Wiring {
    const revisionOf = (bundleId: number): Revision => {
      const record = this.kernel.table.get(bundleId);
      if (!record || (!record.isSystem && record.lastModified !== saved.stamps[bundleId])) throw new Outdated();
      return record.revision;
    };
    const capabilityAt = ([bundleId, index]: Place): Capability => present(revisionOf(bundleId).capabilities[index]);
    const revision = revisionOf(id);
    const wires = saved.wires.map(([[bundleId, index], place, provider]): Wire => {
      const requirement = present(revisionOf(bundleId).requirements[index]);
      const capability = capabilityAt(place);
      if (!matches(requirement, capability)) throw new Outdated();
      return { requirement, capability, requirer: revision, provider: revisionOf(provider) };
    });
    return {
      revision,
      wires,
      capabilities: saved.capabilities.map(capabilityAt),
      fragments: saved.fragments.map(revisionOf),
    };
  }
}

function present<T>(value: T | undefined): T {
  if (value === undefined) throw new Outdated();
  return value;
}

/** What a fragment gives to its host. */
const isPayload = ({ namespace, effective }: Capability): boolean => effective && namespace !== Namespace.IDENTITY;

function isWhole(wirings: Wirings, { revision, wires, fragments }: Wiring): boolean {
  return (
    fragments.every((fragment) => wirings.has(fragment)) &&
    wires.every(({ provider, capability, requirement }) => {
      const other = wirings.get(provider);
      const attached = requirement.namespace !== Namespace.HOST || other?.fragments.includes(revision);
      return other !== undefined && wirings.has(capability.revision) && attached;
    })
  );
}
