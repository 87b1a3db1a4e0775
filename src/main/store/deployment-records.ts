// What is stored of deployments, as JSON. It is a released format.
import type { Signer } from '../kernel/security/signing';
import type { BundleSettings } from '../kernel/storage';

export type HeaderList = readonly (readonly [string, string])[];

/** A Name section of a package's manifest. */
export interface Section {
  readonly path: string;
  readonly headers: HeaderList;
  readonly bundle?: { readonly symbolicName: string; readonly version: string; readonly customizer: boolean };
  readonly processor?: string;
}

export interface Resource extends Section {
  readonly sha256: string;
  readonly size: number;
}

export interface PackageRecord<R extends Section = Resource> {
  readonly name: string;
  readonly version: string;
  /** Not localized. */
  readonly headers: HeaderList;
  /** In the order of deployment. */
  readonly resources: readonly R[];
  /** The digest of each localization file, by its path. */
  readonly localization: Readonly<Record<string, string>>;
  readonly signers: readonly Signer[];
  /** A `data:` URL. */
  readonly icon?: string;
  readonly region?: string;
}

/** A bundle as a deployment found it. */
export interface EarlierBundle {
  readonly id: number;
  readonly settings: BundleSettings;
  readonly lastModified: number;
  /** Set if it is to be updated. */
  readonly content?: { readonly sha256: string } | { readonly path: string };
}

/** Enough to undo a deployment until it is committed, and to finish it from then on. */
export interface Journal {
  readonly historyId: number;
  readonly name: string;
  readonly committed: boolean;
  readonly earlier: readonly EarlierBundle[];
  /** The locations of the bundles that it adds. */
  readonly added: readonly string[];
  /** The ids of the bundles that go once it is committed. */
  readonly stale: readonly number[];
}

/** Resource processors that are still to commit. The source is the package's current version, if it has one. */
export interface Debt {
  readonly historyId: number;
  readonly name: string;
  readonly target?: PackageRecord;
  readonly processors: readonly string[];
}

export interface HistoryEntry {
  readonly id: number;
  readonly name: string;
  readonly time: number;
  readonly operation: 'install' | 'update' | 'downgrade' | 'uninstall';
  readonly from?: string;
  readonly to?: string;
  readonly outcome: 'running' | 'succeeded' | 'failed' | 'cancelled' | 'interrupted';
  /** What a later boot did about it. */
  readonly recovery?: string;
  readonly failure?: { step: string; code: string; number: number; message: string; remedy?: string };
  readonly notStarted: { symbolicName: string; reason: string }[];
  readonly warnings: string[];
}
