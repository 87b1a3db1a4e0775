import type { Capability, Requirement, Revision } from './revision';

export interface Wire {
  readonly requirement: Requirement;
  readonly capability: Capability;
  /** The host, where a fragment declared the requirement. Likewise `provider`. */
  readonly requirer: Revision;
  readonly provider: Revision;
}

/** How a revision is resolved. A dynamic import or a late fragment replaces it with a longer one. */
export interface Wiring {
  readonly revision: Revision;
  /** What others may wire to: its own and its fragments' effective capabilities, less substituted exports. */
  readonly capabilities: readonly Capability[];
  /**
   * In declaration order, the host's before its fragments'. An import that the bundle's own export
   * satisfies has no wire. A fragment has only its wires to hosts and execution environments.
   */
  readonly wires: readonly Wire[];
  /** The attached fragments, by ascending bundle id. */
  readonly fragments: readonly Revision[];
}

export type Wirings = ReadonlyMap<Revision, Wiring>;
