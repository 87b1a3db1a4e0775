import type {
  Adaptations,
  Bundle,
  BundleContext,
  BundleEntry,
  BundleInput,
  BundleState,
  Headers,
  ServiceReference,
  StartOptions,
  StopOptions,
  Version,
} from '../../../api';
import { sealClass } from '../../../api/seal';
import type { Kernel } from '../kernel';
import { dataFile } from '../lifecycle/data-area';
import type { BundleRecord } from '../lifecycle/record';
import { localizedHeaders } from '../wires/localization';
import { entryIn, findEntries, findResources, pathsIn } from '../wires/resources';
import { adapt } from './adaptations';

/** The public face of a bundle. Facades are frozen and keep the kernel in private fields. */
export class BundleFacade implements Bundle {
  readonly #kernel: Kernel;
  readonly #record: BundleRecord;

  constructor(kernel: Kernel, record: BundleRecord) {
    this.#kernel = kernel;
    this.#record = record;
    if (new.target === BundleFacade) Object.freeze(this);
  }

  getBundleId(): number {
    return this.#record.id;
  }

  getLocation(): string {
    return this.#record.location;
  }

  getSymbolicName(): string | undefined {
    return this.#record.revision.symbolicName;
  }

  getVersion(): Version {
    return this.#record.revision.version;
  }

  getState(): BundleState {
    return this.#record.state;
  }

  getLastModified(): number {
    return this.#record.lastModified;
  }

  getHeaders(locale?: string): Headers {
    return localizedHeaders(this.#kernel, this.#record, locale ?? undefined);
  }

  getBundleContext(): BundleContext | undefined {
    return this.#record.activation?.context;
  }

  start(options?: StartOptions): Promise<void> {
    this.#kernel.container.assertNotResolving();
    return this.#kernel.starter.start(this.#record, options);
  }

  stop(options?: StopOptions): Promise<void> {
    return this.#kernel.starter.stop(this.#record, options);
  }

  update(input?: BundleInput): Promise<void> {
    return this.#kernel.installer.update(this.#record, input);
  }

  uninstall(): Promise<void> {
    return this.#kernel.installer.uninstall(this.#record);
  }

  getEntry(path: string): BundleEntry | undefined {
    return entryIn(this.#kernel, this.#readable.revision, path);
  }

  getEntryPaths(path: string): string[] {
    return pathsIn(this.#kernel, this.#readable.revision, path);
  }

  findEntries(path: string, filePattern?: string, recurse?: boolean): BundleEntry[] {
    return findEntries(this.#kernel, this.#resolvedIfPossible.revision, path, filePattern ?? undefined, recurse);
  }

  getResource(name: string): BundleEntry | undefined {
    return this.getResources(name)[0];
  }

  getResources(name: string): BundleEntry[] {
    return findResources(this.#kernel, this.#resolvedIfPossible, name);
  }

  loadModule(specifier: string): Promise<Readonly<Record<string, unknown>>> {
    return this.#kernel.spaces.loadModule(this.#record, specifier);
  }

  getDataFile(name?: string): string | undefined {
    return dataFile(this.#kernel, this.#record, name);
  }

  getRegisteredServices(): ServiceReference[] {
    return this.#kernel.registry.registeredBy(this.#readable).map(({ reference }) => reference);
  }

  getServicesInUse(): ServiceReference[] {
    return this.#kernel.registry.usedBy(this.#readable).map(({ reference }) => reference);
  }

  adapt<K extends keyof Adaptations>(type: K): Adaptations[K] {
    return adapt(this.#kernel, this.#record, type);
  }

  compareTo(other: Bundle): number {
    return Math.sign(this.#record.id - this.#kernel.table.recordOf(other).id);
  }

  toString(): string {
    return `${this.#record.label} [${this.#record.id}]`;
  }

  /** Installed, or a candidate that an install hook is looking at. */
  get #readable(): BundleRecord {
    if (this.#record.state === 'UNINSTALLED') this.#kernel.table.assertInstalled(this.#record);
    return this.#record;
  }

  get #resolvedIfPossible(): BundleRecord {
    const record = this.#readable;
    if (record.state !== 'INSTALLED' || record.isSystem) return record;
    try {
      this.#kernel.container.resolve([record]);
    } catch (error) {
      this.#kernel.events.error(record, error);
    }
    return record;
  }
}
sealClass(BundleFacade);
