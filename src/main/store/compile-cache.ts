import type { CompileCache } from '../kernel/sandbox/code-loader';
import { StorageException } from '../kernel/storage';
import type { Database } from './database';

/** The oldest go first. A large library has about a thousand modules. */
const MAX_MODULES = 20_000;

/** Code of an uninstalled bundle still loads until the refresh, and is not kept. */
const INSERT = `
  INSERT OR REPLACE INTO compiled_modules SELECT * FROM (SELECT ?, ?, ? AS owner)
  WHERE owner IS NULL OR owner IN (SELECT id FROM bundles)`;

/** Compiled modules, written in batches: a library brings hundreds at once. */
export class StoredCompileCache implements CompileCache {
  readonly #unwritten = new Map<string, { compiled: string; bundleId: number | null }>();

  constructor(private readonly database: Database) {}

  get(key: string): string | undefined {
    if (!this.database.isOpen) return undefined;
    const select = 'SELECT compiled FROM compiled_modules WHERE key = ?';
    return this.#unwritten.get(key)?.compiled ?? this.database.all<{ compiled: string }>(select, key)[0]?.compiled;
  }

  set(key: string, compiled: string, bundleId?: number): void {
    if (this.#unwritten.size === 0) setImmediate(() => this.flush());
    this.#unwritten.set(key, { compiled, bundleId: bundleId ?? null });
  }

  /** What is written already goes with the bundle's row. */
  forget(id: number): void {
    for (const [key, { bundleId }] of this.#unwritten) if (bundleId === id) this.#unwritten.delete(key);
  }

  flush(): void {
    const { database } = this;
    const entries = [...this.#unwritten];
    this.#unwritten.clear();
    if (entries.length === 0 || !database.isOpen) return;
    try {
      database.withoutSync(() => {
        for (const [key, { compiled, bundleId }] of entries) database.run(INSERT, key, compiled, bundleId);
        database.run(
          'DELETE FROM compiled_modules WHERE rowid <= (SELECT max(rowid) FROM compiled_modules) - ?',
          MAX_MODULES,
        );
      });
    } catch (error) {
      // They are compiled again next time.
      if (!(error instanceof StorageException)) throw error;
    }
  }
}
