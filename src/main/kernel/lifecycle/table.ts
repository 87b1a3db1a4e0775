import { type Bundle, IllegalArgumentException, IllegalStateException } from '../../../api';
import { openOrigin } from '../content';
import type { BundleContent } from '../content/artifact';
import { BundleFacade } from '../facade/bundle';
import { FrameworkFacade } from '../facade/framework';
import type { Kernel } from '../kernel';
import { buildRevision } from '../module/build-revision';
import { HeaderMap } from '../module/headers';
import type { Revision } from '../module/revision';
import { buildSystemRevision, systemHeaders } from '../module/system-bundle';
import type { BundleSettings, StoredBundle } from '../storage';
import { BundleRecord, Generation, NO_CONTENT } from './record';

/** The installed bundles, and the way from a public object or a revision back to its record. */
export class BundleTable {
  readonly system: BundleRecord;
  readonly #byId = new Map<number, BundleRecord>();
  readonly #byLocation = new Map<string, BundleRecord>();
  /** Without the system bundle, whose name can be set. */
  readonly #byName = new Map<string | undefined, Set<BundleRecord>>();
  #all: BundleRecord[] | undefined;
  readonly #records = new WeakMap<Bundle, BundleRecord>();
  readonly #generations = new WeakMap<Revision, Generation>();

  constructor(private readonly kernel: Kernel) {
    const settings = { startLevel: 0, autostart: 'eager' } as const;
    const facade = (record: BundleRecord): Bundle => new FrameworkFacade(kernel, record);
    this.system = new BundleRecord(0, 'System Bundle', settings, kernel.host.now(), facade);
    this.#records.set(this.system.bundle, this.system);
    const revision = buildSystemRevision(systemHeaders(kernel.configuration.properties));
    this.system.generation = this.createGeneration(this.system, revision, {
      form: 'osgi',
      java: false,
      credentials: {},
    });
    this.system.generation.pin(NO_CONTENT);
    this.add(this.system);
  }

  /** By ascending id. */
  all(): BundleRecord[] {
    return (this.#all ??= [...this.#byId.values()]).slice();
  }

  /** The bundles with this symbolic name, by ascending id. */
  named(name: string | undefined): BundleRecord[] {
    const others = [...(this.#byName.get(name) ?? [])].sort((a, b) => a.id - b.id);
    return this.system.revision.symbolicName === name ? [this.system, ...others] : others;
  }

  get(id: number): BundleRecord | undefined {
    return this.#byId.get(id);
  }

  at(location: string): BundleRecord | undefined {
    return this.#byLocation.get(location);
  }

  has(record: BundleRecord): boolean {
    return this.#byId.get(record.id) === record;
  }

  add(record: BundleRecord): void {
    this.#byId.set(record.id, record);
    this.#byLocation.set(record.location, record);
    this.#all = undefined;
    if (!record.isSystem) this.#enterName(record);
  }

  delete(record: BundleRecord): void {
    this.#byId.delete(record.id);
    this.#byLocation.delete(record.location);
    this.#all = undefined;
    this.#removeName(record);
  }

  /** An update may bring another name. */
  setGeneration(record: BundleRecord, generation: Generation): void {
    this.#removeName(record);
    record.generation = generation;
    this.#enterName(record);
  }

  recordOf(bundle: Bundle): BundleRecord {
    const record = this.#records.get(bundle);
    if (!record) throw new IllegalArgumentException('That is not a bundle of this framework.');
    return record;
  }

  generationOf(revision: Revision): Generation {
    const generation = this.#generations.get(revision);
    if (!generation) throw new IllegalArgumentException('That is not a revision of this framework.');
    return generation;
  }

  /** Refuses a bundle that has been uninstalled, or that an install hook is only looking at. */
  assertInstalled(record: BundleRecord): void {
    if (this.has(record)) return;
    throw new IllegalStateException(
      `${record.label} is ${record.state === 'UNINSTALLED' ? 'uninstalled' : 'not installed'}.`,
    );
  }

  /** A record that is not in the table, and has no generation yet. */
  createRecord(id: number, location: string, settings: BundleSettings, lastModified: number): BundleRecord {
    const record = new BundleRecord(id, location, settings, lastModified, (own) => new BundleFacade(this.kernel, own));
    this.#records.set(record.bundle, record);
    return record;
  }

  createGeneration(
    record: BundleRecord,
    revision: Revision,
    { form, java, path, credentials }: Pick<StoredBundle, 'form' | 'java' | 'path' | 'credentials'>,
  ): Generation {
    const open = (): BundleContent =>
      openOrigin(path ? { path } : { archive: this.kernel.store.readArchive(record.id) });
    const generation = new Generation(record, revision, form, java, credentials, open);
    this.kernel.security.introduce(generation);
    this.#generations.set(revision, generation);
    return generation;
  }

  /** Writes settings through to the store. */
  saveSettings(record: BundleRecord, change: Partial<BundleSettings>): void {
    const before = record.settings;
    const settings = { ...before, ...change };
    if (
      settings.autostart === before.autostart &&
      settings.startLevel === before.startLevel &&
      settings.flag === before.flag
    )
      return;
    this.kernel.store.putSettings(record.id, settings);
    record.settings = settings;
    this.kernel.changes.bundle(record);
  }

  /** Fills the table from the store. A `Bundle` from before a restart of this same framework stays valid. */
  load(): void {
    const earlier = new Map(this.#byId);
    for (const record of earlier.values()) if (!record.isSystem) this.delete(record);
    for (const stored of this.kernel.store.loadBundles()) {
      const known = earlier.get(stored.id);
      this.add(this.#revive(stored, known?.location === stored.location ? known : undefined));
    }
    for (const record of earlier.values()) if (!this.has(record)) record.state = 'UNINSTALLED';
  }

  #enterName(record: BundleRecord): void {
    const name = record.revision.symbolicName;
    this.#byName.set(name, (this.#byName.get(name) ?? new Set<BundleRecord>()).add(record));
  }

  #removeName(record: BundleRecord): void {
    const name = record.revision.symbolicName;
    const namesakes = this.#byName.get(name);
    if (namesakes?.delete(record) && namesakes.size === 0) this.#byName.delete(name);
  }

  #revive(stored: StoredBundle, known: BundleRecord | undefined): BundleRecord {
    const { id, location, startLevel, autostart, flag, lastModified } = stored;
    const settings = { startLevel, autostart, flag };
    const record = known ?? this.createRecord(id, location, settings, lastModified);
    Object.assign(record, { settings, lastModified, state: 'INSTALLED', wanted: undefined, failure: undefined });
    record.generation = this.createGeneration(record, buildRevision(id, new HeaderMap(stored.headers)), stored);
    return record;
  }
}
