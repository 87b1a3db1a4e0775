import {
  type Adaptations,
  type Bundle,
  type BundleContext,
  type BundleEntry,
  type BundleInput,
  type BundleState,
  type Headers,
  type ServiceReference,
  type StartOptions,
  type StopOptions,
  type Version,
  IllegalArgumentException,
  Permission,
  type SignerCertificate,
} from '../../../api';
import { sealClass } from '../../../api/seal';
import type { Kernel } from '../kernel';
import { dataFile } from '../lifecycle/data-area';
import type { BundleRecord } from '../lifecycle/record';
import type { Registration } from '../registry/registration';
import { publicPartOf } from '../security/signing';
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
    this.#check('metadata');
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
    this.#check('metadata');
    return localizedHeaders(this.#kernel, this.#record, locale ?? undefined);
  }

  getBundleContext(): BundleContext | undefined {
    this.#check('context');
    return this.#record.activation?.context;
  }

  start(options?: StartOptions): Promise<void> {
    this.#kernel.container.assertNotResolving();
    return this.#checked('execute', () => this.#kernel.starter.start(this.#record, options));
  }

  stop(options?: StopOptions): Promise<void> {
    return this.#checked('execute', () => this.#kernel.starter.stop(this.#record, options));
  }

  update(input?: BundleInput): Promise<void> {
    return this.#kernel.installer.update(this.#record, input);
  }

  uninstall(): Promise<void> {
    return this.#kernel.installer.uninstall(this.#record);
  }

  getEntry(path: string): BundleEntry | undefined {
    this.#check('resource');
    return entryIn(this.#kernel, this.#readable.revision, path);
  }

  getEntryPaths(path: string): string[] {
    this.#check('resource');
    return pathsIn(this.#kernel, this.#readable.revision, path);
  }

  findEntries(path: string, filePattern?: string, recurse?: boolean): BundleEntry[] {
    this.#check('resource');
    return findEntries(this.#kernel, this.#resolvedIfPossible.revision, path, filePattern ?? undefined, recurse);
  }

  getResource(name: string): BundleEntry | undefined {
    return this.getResources(name)[0];
  }

  getResources(name: string): BundleEntry[] {
    this.#check('resource');
    return findResources(this.#kernel, this.#resolvedIfPossible, name);
  }

  loadModule(specifier: string): Promise<Readonly<Record<string, unknown>>> {
    return this.#checked('class', () => this.#kernel.spaces.loadModule(this.#record, `${specifier}`));
  }

  getDataFile(name?: string): string | undefined {
    return dataFile(this.#kernel, this.#record, name);
  }

  getRegisteredServices(): ServiceReference[] {
    return this.#visible(this.#kernel.registry.registeredBy(this.#readable));
  }

  getServicesInUse(): ServiceReference[] {
    return this.#visible(this.#kernel.registry.usedBy(this.#readable));
  }

  adapt<K extends keyof Adaptations>(type: K): Adaptations[K] {
    return adapt(this.#kernel, this.#record, type);
  }

  hasPermission(permission: Permission): boolean {
    return Permission.is(permission) && this.#kernel.security.holds(this.#readable, permission);
  }

  getSignerCertificates(which: 'all' | 'trusted'): SignerCertificate[][] {
    if (which !== 'all' && which !== 'trusted')
      throw new IllegalArgumentException('The signers to list are either "all" or "trusted".');
    const { signers = [] } = this.#record.generation.credentials;
    return signers
      .map((signer) => (which === 'all' ? signer.chain : this.#kernel.security.trust.chainOf(signer)))
      .flatMap((chain) => (chain ? [chain.map(publicPartOf)] : []));
  }

  compareTo(other: Bundle): number {
    return Math.sign(this.#record.id - this.#kernel.table.recordOf(other).id);
  }

  toString(): string {
    return `${this.#record.label} [${this.#record.id}]`;
  }

  #check(action: string): void {
    this.#kernel.security.checkAdmin(this.#record, action);
  }

  async #checked<T>(action: string, operation: () => Promise<T>): Promise<T> {
    this.#check(action);
    return operation();
  }

  #visible(registrations: Registration[]): ServiceReference[] {
    return this.#kernel.servicePolicy
      .visible(this.#kernel.system, registrations, false)
      .map(({ reference }) => reference);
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
