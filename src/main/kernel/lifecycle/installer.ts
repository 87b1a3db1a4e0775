import {
  AdminPermission,
  BundleException,
  BundleFindHook,
  type BundleInput,
  BundleInstallHook,
  IllegalArgumentException,
  MortiseError,
} from '../../../api';
import { messageOf, remedyOf } from '../../../api/errors';
import { closeInput } from '../content';
import type { Artifact } from '../content/artifact';
import { localizedHeaders } from '../wires/localization';
import type { Chain } from '../calls';
import type { Kernel } from '../kernel';
import { LOCAL_PERMISSIONS_PATH } from '../security/policy-files';
import { StorageException } from '../storage';
import { candidateGeneration, candidateRecord, checkCollisions, isExtension } from './candidates';
import { sweepDataAreas } from './data-area';
import { fileNameOf, readLocation } from './locations';
import type { Activation, BundleRecord, Generation } from './record';
import { type Succession, successionOf, warningOf } from './succession';

/** Changes the policy for a new revision, in the transaction that stores it. If it throws, nothing is stored. */
export type Endowment = (generation: Generation) => void;

export interface InstallRequest {
  readonly location: string;
  readonly artifact: Artifact;
  readonly endow?: Endowment;
}

export type InstallOutcome = { readonly record: BundleRecord } | { readonly error: unknown };

/** Installs, updates and uninstalls (Core 4.4). Whatever fails leaves the table and the store as they were. */
export class Installer {
  #nextId = 1;

  constructor(private readonly kernel: Kernel) {}

  /** The id that the next bundle will get. Ids are never used twice. */
  get nextId(): number {
    return this.#nextId;
  }

  load(): void {
    this.#nextId = this.kernel.store.documents<number>('framework').get('nextBundleId') ?? 1;
  }

  /** `input` is closed in every case. */
  async install(origin: Activation, location: string, input?: BundleInput): Promise<BundleRecord> {
    try {
      if (typeof location !== 'string' || location === '')
        throw new IllegalArgumentException('A bundle needs a location.');
      const { security } = this.kernel;
      const chain = security.captureChain(origin.record.generation);
      const existing = this.#existing(origin, location);
      if (existing) this.#checkLifecycle(chain, existing.generation);
      if (existing) return existing;
      const artifact = await readLocation(this.kernel, location, input, chain);
      const [outcome] = this.installAll(origin, [{ location, artifact }], chain);
      if (outcome && 'record' in outcome) return outcome.record;
      throw outcome?.error;
    } finally {
      if (input) await closeInput(input);
    }
  }

  /** One transaction, in which a bad bundle spoils only its own outcome. Events follow once it is durable. */
  installAll(
    origin: Activation,
    requests: readonly InstallRequest[],
    chain = this.kernel.security.captureChain(origin.record.generation),
  ): InstallOutcome[] {
    const { store, table, events, security } = this.kernel;
    const added: BundleRecord[] = [];
    const attempt = (request: InstallRequest): InstallOutcome => {
      try {
        const existing = this.#existing(origin, request.location);
        const record = existing ?? this.#add(origin, request, chain);
        if (!existing) added.push(record);
        return { record };
      } catch (error) {
        if (error instanceof StorageException) throw error;
        return { error };
      }
    };
    let outcomes: InstallOutcome[];
    try {
      outcomes = security.policy.transaction(() => {
        const attempts = requests.map(attempt);
        store.documents<number>('framework').set('nextBundleId', this.#nextId);
        return attempts;
      });
    } catch (cause) {
      for (const record of added) table.delete(record);
      const error = new BundleException('UNSPECIFIED', `Nothing was installed. ${messageOf(cause)}`, {
        remedy: remedyOf(cause),
        cause,
      });
      return requests.map(() => ({ error }));
    }
    for (const record of added) {
      record.generation.unpin();
      events.bundle('INSTALLED', record, origin.record);
      this.#warn(record);
    }
    return outcomes;
  }

  /** Reads the new content before it stops the bundle, so that a bad file interrupts nothing. */
  async update(record: BundleRecord, input?: BundleInput): Promise<void> {
    try {
      this.kernel.table.assertInstalled(record);
      const chain = this.kernel.security.captureChain();
      this.#checkLifecycle(chain, record.generation);
      const location = record.revision.headers.get('Bundle-UpdateLocation') || record.location;
      await this.replace(record, await readLocation(this.kernel, location, input, chain), fileNameOf(location), chain);
    } finally {
      if (input) await closeInput(input);
    }
    await this.kernel.starter.settle(record);
  }

  /** An update that leaves the bundle stopped, for a refresh or `settle` to start again. */
  async replace(
    record: BundleRecord,
    artifact: Artifact,
    name: string,
    chain = this.kernel.security.captureChain(),
    endow?: Endowment,
  ): Promise<Succession> {
    const { kernel } = this;
    const generation = candidateGeneration(kernel, record, artifact, name);
    for (const version of [record.generation, generation]) this.#checkLifecycle(chain, version);
    let wasRunning = false;
    try {
      return await kernel.starter.transition(record, 'updated', async (hold) => {
        checkCollisions(kernel, { revision: generation.revision, name }, 'UPDATING', record);
        wasRunning = record.activation !== undefined;
        await kernel.activator.deactivate(record, hold);
        // Another bundle may have taken the name while this one was stopping.
        if (wasRunning) checkCollisions(kernel, { revision: generation.revision, name }, 'UPDATING', record);
        const succession = successionOf(kernel, record.generation, generation);
        this.#retire(record, () => this.#save(record, generation, artifact, endow));
        const wasResolved = kernel.container.retire(record, () => kernel.table.setGeneration(record, generation));
        generation.unpin();
        record.failure = undefined;
        if (generation.revision.isFragment) record.wanted = undefined;
        if (wasResolved) kernel.events.bundle('UNRESOLVED', record);
        kernel.events.bundle('UPDATED', record);
        this.#warn(record);
        const warning = warningOf(succession);
        if (warning)
          kernel.events.framework('WARNING', record, new MortiseError(`Updated to ${record.label}. ${warning}`));
        return succession;
      });
    } catch (error) {
      if (wasRunning) await kernel.starter.settle(record);
      throw error;
    }
  }

  async uninstall(record: BundleRecord): Promise<void> {
    const { kernel } = this;
    this.#checkLifecycle(kernel.security.captureChain(), record.generation);
    let wasRunning = false;
    const uninstalled = kernel.starter.transition(record, 'uninstalled', async (hold) => {
      wasRunning = record.activation !== undefined;
      await kernel.activator.deactivate(record, hold).catch((error: unknown) => kernel.events.error(record, error));
      // They stay readable afterwards, when the content is gone.
      localizedHeaders(kernel, record);
      const tellRevoked = this.#retire(record, () => {
        kernel.store.deleteBundle(record.id);
        return kernel.security.policy.revoke(record);
      });
      const wasResolved = kernel.container.retire(record, () => kernel.table.delete(record));
      record.wanted = undefined;
      record.lastModified = kernel.system.lastModified = kernel.host.now();
      if (wasResolved) kernel.events.bundle('UNRESOLVED', record);
      record.state = 'UNINSTALLED';
      tellRevoked();
      kernel.events.bundle('UNINSTALLED', record);
      sweepDataAreas(kernel);
    });
    try {
      await uninstalled;
    } catch (error) {
      // As on a full disk: the bundle is still there, so it runs again.
      if (wasRunning && record.state !== 'UNINSTALLED') await kernel.starter.settle(record);
      throw error;
    }
  }

  #checkLifecycle(chain: Chain, generation: Generation): void {
    const { security } = this.kernel;
    if (chain.length === 0) return;
    for (const action of isExtension(this.kernel, generation) ? ['lifecycle', 'extensionLifecycle'] : ['lifecycle'])
      security.checkAll(chain, new AdminPermission(security.subjectOf(generation), action));
  }

  #warn(record: BundleRecord): void {
    for (const { line, message } of record.generation.credentials.warnings ?? []) {
      const warning = new IllegalArgumentException(`${LOCAL_PERMISSIONS_PATH}, line ${line}: ${message}`);
      this.kernel.events.framework('WARNING', record, warning);
    }
  }

  #existing(origin: Activation, location: string): BundleRecord | undefined {
    const record = this.kernel.table.at(location);
    if (!record || this.visibleTo(origin, [record]).length > 0) return record;
    throw new BundleException(
      'REJECTED_BY_HOOK',
      `A bundle is installed at ${location}, but it is hidden from ${origin.record.label}.`,
      {
        remedy: 'Install it under another location.',
      },
    );
  }

  /** What the bundle find hooks let a context see. They are asked for the system bundle too, but cannot blind it. */
  visibleTo(viewer: Activation, records: readonly BundleRecord[]): readonly BundleRecord[] {
    const visible = this.kernel.hooks.shrink(
      BundleFindHook,
      records,
      ({ bundle }) => bundle,
      (hook, bundles) => hook.find(viewer.context, bundles),
    );
    return viewer.record.isSystem ? records : visible;
  }

  #add(origin: Activation, { location, artifact, endow }: InstallRequest, chain: Chain): BundleRecord {
    const { kernel } = this;
    const name = fileNameOf(location);
    const record = candidateRecord(kernel, this.#nextId, location, artifact, name);
    this.#checkLifecycle(chain, record.generation);
    checkCollisions(kernel, { revision: record.revision, name }, 'INSTALLING', origin.record);
    this.#nextId++;
    this.#askInstallHooks(origin, record);
    this.#save(record, record.generation, artifact, endow);
    kernel.table.add(record);
    return record;
  }

  #askInstallHooks(origin: Activation, record: BundleRecord): void {
    const { hooks } = this.kernel;
    for (const registration of hooks.registrations(BundleInstallHook)) {
      try {
        hooks.call(registration, (hook: BundleInstallHook) => hook.install(origin.context, record.bundle));
      } catch (cause) {
        if (cause instanceof StorageException) throw cause;
        const message = `The install hook of ${registration.owner.label} refused ${record.label}: ${messageOf(cause)}`;
        throw new BundleException('REJECTED_BY_HOOK', message, { remedy: remedyOf(cause), cause });
      }
    }
  }

  #save(record: BundleRecord, generation: Generation, { origin }: Artifact, endow?: Endowment): void {
    endow?.(generation);
    const { form, java, revision, credentials } = generation;
    const { store, host, system } = this.kernel;
    const { id, location } = record;
    const settings = { ...record.settings, flag: undefined };
    // Always later than before, even within one millisecond.
    const lastModified = Math.max(host.now(), record.lastModified + 1);
    const path = 'path' in origin ? origin.path : undefined;
    store.putBundle(
      { ...settings, id, location, form, java, headers: [...revision.headers], path, credentials, lastModified },
      'archive' in origin ? origin.archive : undefined,
    );
    record.settings = settings;
    record.lastModified = system.lastModified = lastModified;
  }

  /** Takes the present content out of the store. Bundles that are wired to it go on reading it from memory. */
  #retire<T>(record: BundleRecord, write: () => T): T {
    const { container, security } = this.kernel;
    if (container.hasDependents(record.revision)) record.generation.pinIfReadable();
    return security.policy.transaction(() => {
      container.saved.forget([record.id]);
      return write();
    });
  }
}
