/** Plain data that says why bundles do not resolve, already worded. Bundles are named by id. */
export interface Diagnosis {
  /** Those that block the most bundles come first. */
  rootCauses: RootCause[];
  unresolved: Unresolved[];
}

export type CauseKind =
  | 'absent'
  | 'wrong-version'
  | 'mandatory-attribute'
  | 'attribute-mismatch'
  | 'typo'
  | 'environment'
  | 'hidden'
  | 'denied'
  | 'singleton'
  | 'uses'
  | 'gave-up';

export interface RootCause {
  /** The same cause has the same id in the next diagnosis. */
  id: string;
  kind: CauseKind;
  /** One sentence. */
  summary: string;
  remedy: string;
  /** The bundles that meet the cause themselves. */
  direct: number[];
  /** Every bundle that cannot resolve while it stands, `direct` included. */
  blocks: number[];
  /** What is installed and nearly fits, and why it does not. */
  nearMisses: { bundleId: number; text: string }[];
  conflict?: UsesConflict;
}

export interface UsesConflict {
  bundleId: number;
  packageName: string;
  /** The two ways in which the bundle would see the package. Each starts at it and ends at another exporter. */
  chains: [ChainStep[], ChainStep[]];
  /** A change after which the bundle did resolve. Absent if none was found in time. */
  fix?: string;
}

export interface ChainStep {
  from: number;
  to: number;
  /** Short, for an arrow in a drawing: `lib.a [1,2)`. */
  label: string;
  /** The step in words. */
  text: string;
}

export interface Unresolved {
  bundleId: number;
  /** The first thing to tell about this bundle, from its own requirement down to the root cause. */
  reason: string;
  /** The root causes that block it, each with the steps that lead there. A direct cause has none. */
  causes: { id: string; path: ChainStep[] }[];
}
