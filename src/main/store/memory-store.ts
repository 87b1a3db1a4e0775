import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { BundleSettings, Documents, Store, StoredBundle } from '../kernel/storage';

/** The store of a framework that was given no storage folder. It needs no SQLite, and lasts as long as that framework. */
export class MemoryStore implements Store {
  readonly compileCache = { get: (): undefined => undefined, set: (): void => undefined };
  readonly #bundles = new Map<number, { bundle: StoredBundle; archive: Uint8Array | undefined }>();
  readonly #collections = new Map<string, Map<string, string>>();
  #dataFolder: string | undefined;

  /** A temporary folder, which goes when the framework stops. */
  get dataFolder(): string {
    return (this.#dataFolder ??= mkdtempSync(join(tmpdir(), 'mortise-')));
  }

  loadBundles(): StoredBundle[] {
    return [...this.#bundles.values()].map(({ bundle }) => bundle);
  }

  putBundle(bundle: StoredBundle, archive: Uint8Array | undefined): void {
    this.#bundles.set(bundle.id, { bundle, archive });
  }

  putSettings(id: number, settings: BundleSettings): void {
    const stored = this.#bundles.get(id);
    if (stored) stored.bundle = { ...stored.bundle, ...settings };
  }

  deleteBundle(id: number): void {
    this.#bundles.delete(id);
  }

  readArchive(id: number): Uint8Array {
    return this.#bundles.get(id)?.archive ?? new Uint8Array();
  }

  documents<T>(collection: string): Documents<T> {
    const texts = this.#collections.get(collection) ?? new Map<string, string>();
    this.#collections.set(collection, texts);
    return {
      get: (key) => (texts.has(key) ? (JSON.parse(texts.get(key) ?? '') as T) : undefined),
      entries: () => [...texts].map(([key, json]) => [key, JSON.parse(json) as T]),
      set: (key, value) => void texts.set(key, JSON.stringify(value)),
      delete: (key) => void texts.delete(key),
    };
  }

  /** Writes to memory do not fail, so there is nothing to undo. */
  transaction<T>(work: () => T): T {
    return work();
  }

  close(): void {
    if (this.#dataFolder) rmSync(this.#dataFolder, { recursive: true, force: true });
    this.#dataFolder = undefined;
  }
}
