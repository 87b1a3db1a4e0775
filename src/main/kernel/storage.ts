import { MortiseError } from '../../api';
import { type ErrorDetails, nameError } from '../../api/errors';
import type { BundleForm } from './content/artifact';
import type { CompileCache } from './sandbox/code-loader';
import type { Credentials } from './security/credentials';
import { inertError } from './security/errors';

/** `declared` honours the bundle's activation policy. */
type Autostart = 'stopped' | 'eager' | 'declared';

export interface BundleSettings {
  readonly startLevel: number;
  readonly autostart: Autostart;
  /** Why the supervisor stopped the bundle. Starting or updating it clears this. */
  readonly flag?: string;
}

interface StoredRevision {
  readonly form: BundleForm;
  readonly java: boolean;
  readonly headers: readonly (readonly [string, string])[];
  /** Set for a `reference:` bundle, which has no stored archive. */
  readonly path?: string;
  readonly credentials: Credentials;
  readonly lastModified: number;
}

export interface StoredBundle extends BundleSettings, StoredRevision {
  readonly id: number;
  readonly location: string;
}

/** JSON values under string keys. */
export interface Documents<T> {
  get(key: string): T | undefined;
  entries(): [string, T][];
  set(key: string, value: T): void;
  delete(key: string): void;
}

/** What the kernel keeps between runs. A write is durable when it returns, or else throws StorageException. */
export interface Store {
  /** Holds a private folder for each bundle. */
  readonly dataFolder: string;
  /** The folder of the store's own files, if it has any. */
  readonly folder?: string;
  readonly compileCache: CompileCache;
  /** By ascending id. */
  loadBundles(): StoredBundle[];
  /** Adds the bundle, or replaces it and its archive. */
  putBundle(bundle: StoredBundle, archive: Uint8Array | undefined): void;
  putSettings(id: number, settings: BundleSettings): void;
  deleteBundle(id: number): void;
  readArchive(id: number): Uint8Array;
  documents<T>(collection: string): Documents<T>;
  /** Makes the writes of a synchronous function one transaction. */
  transaction<T>(work: () => T): T;
  close(): void;
}

export type StorageProblem =
  'STORAGE_LOCKED' | 'STORAGE_TOO_NEW' | 'STORAGE_DAMAGED' | 'STORAGE_FULL' | 'STORAGE_ERROR';

export class StorageException extends MortiseError {
  constructor(
    readonly code: StorageProblem,
    message: string,
    details?: ErrorDetails,
  ) {
    // SQLite's errors lead to its addon, and this one may reach a bundle.
    super(message, { ...details, cause: inertError(details?.cause) });
  }
}
nameError(StorageException, 'StorageException');
