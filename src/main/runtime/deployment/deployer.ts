import { DeploymentAdminPermission, DeploymentConstants, DeploymentException, Version } from '../../../api';
import { messageOf } from '../../../api/errors';
import { assertNotStale, packageFacades } from '../../services/deployment/facades';
import { asRefusal, codeName, refusal } from '../../services/deployment/failures';
import { Queue } from '../../services/deployment/queue';
import type { HistoryEntry, PackageRecord } from '../../store/deployment-records';
import { bundleClashes, type Source, sourceOf } from './checks';
import { copyIcon, type Reader } from './icon';
import { Job, operationOf } from './job';
import { Header } from './manifest';
import type { Parcel } from './read-package';
import { collect, describe, isBuiltIn, recover, type SidesOf } from './recovery';
import { type Deployment, Session } from './session';
import { milliseconds, note, type Site } from './site';
import { type Sides, Sitting } from './sitting';
import { PackageVersion, subjectOf } from './version';

export interface Outcome {
  /** Absent if that version was installed already. */
  readonly entry?: HistoryEntry;
  /** What is installed now. */
  readonly version?: PackageVersion;
  readonly error?: DeploymentException;
}

export interface Observer {
  progressed(job: Job['row']): void;
  /** A job has ended, or something has been recovered. */
  changed(name: string, ended?: number): void;
}

interface Request extends Reader {
  /** Absent for an uninstall. */
  readonly parcel?: Parcel;
  readonly region?: string;
  readonly forced?: boolean;
}

const { TOPIC_INSTALL, TOPIC_UNINSTALL, TOPIC_COMPLETE, ...Key } = DeploymentConstants;

/** The installed packages, and the queue of those who would change them. */
export class Deployer {
  readonly facadeOf: ReturnType<typeof packageFacades>;
  readonly installed = new Map<string, PackageVersion>();
  /** In the order asked. */
  readonly jobs = new Set<Job>();
  readonly #queue: Queue;
  #nextJob = 1;

  constructor(
    readonly site: Site,
    private readonly observer: Observer,
  ) {
    this.facadeOf = packageFacades(site.services);
    this.#queue = new Queue(site.services.clock, milliseconds(site, 'mortise.deployment.queue.timeout', 120_000));
    for (const record of site.store.packages()) this.installed.set(record.name, this.versionOf(record));
    site.onBoot('before', () => this.#recoverAtBoot(isBuiltIn));
    site.onBoot('after', () => this.#recoverAtBoot((pid) => !isBuiltIn(pid)));
  }

  versionOf(record?: PackageRecord, read?: Source['read']): PackageVersion {
    const remove = async (version: PackageVersion, forced: boolean): Promise<void> => {
      const { error } = await this.uninstall(version, forced);
      if (error) throw error;
    };
    return new PackageVersion(this.site, remove, record, read);
  }

  /** Whoever replaces a package must be allowed to install both versions, which may have different signers. */
  install(parcel: Parcel, request: Omit<Request, 'parcel' | 'forced'>): Promise<Outcome> {
    const { site } = this;
    const authorize = (record: Pick<PackageRecord, 'name' | 'signers'>): void =>
      site.kernel.security.checkAll(
        request.chain ?? [],
        new DeploymentAdminPermission(subjectOf(site, record), 'install'),
      );
    authorize(parcel);
    return this.#enqueue(parcel, parcel.version, async (job) => {
      const target = this.installed.get(parcel.name);
      if (target?.version === parcel.version) return { version: target };
      if (target) authorize(target.record);
      return this.#deploy(job, target, { ...request, parcel });
    });
  }

  uninstall(target: PackageVersion, forced: boolean): Promise<Outcome> {
    return this.#enqueue(target.record, undefined, (job) => {
      assertNotStale(target);
      return this.#deploy(job, target, { forced });
    });
  }

  #enqueue(
    record: Pick<PackageRecord, 'name' | 'signers'>,
    version: string | undefined,
    work: (job: Job) => Promise<Outcome>,
  ): Promise<Outcome> {
    const { site, observer } = this;
    return site.services.privileged(async () => {
      const job = new Job(this.#nextJob++, subjectOf(site, record), version, (row) => observer.progressed(row));
      this.jobs.add(job);
      try {
        if (this.jobs.size > 1) job.report();
        return await this.#queue.run(job.signal, () => work(job));
      } finally {
        this.jobs.delete(job);
        if (!site.system.scope.closed) observer.changed(record.name, job.row.id);
      }
    });
  }

  async #deploy(job: Job, target: PackageVersion | undefined, request: Request): Promise<Outcome> {
    const { site } = this;
    const { name, version: to } = job.row;
    const from = target?.version;
    const facts = { name, time: site.kernel.host.now(), operation: operationOf(from, to), from, to };
    const entry: Deployment['entry'] = { ...facts, id: 0, outcome: 'running', notStarted: [], warnings: [] };
    let version: PackageVersion | undefined;
    let session: Session | undefined;
    let error: DeploymentException | undefined;
    let announced = false;
    job.report({ state: 'running', step: 'Check the package' });
    try {
      await this.#recover();
      const whole = request.parcel && sourceOf(site, request.parcel, target?.record, request.region);
      version = whole && this.versionOf(whole.record, whole.read);
      this.#post(version ? TOPIC_INSTALL : TOPIC_UNINSTALL, entry, version ?? target);
      announced = true;
      const source = whole && version && (await this.#checked(whole, version, request, entry.warnings));
      const sitting = new Sitting(site, this.#sides(version, target));
      if (version) version.hasLocated = (pid) => sitting.participants.has(pid);
      const forced = request.forced ?? false;
      session = new Session(site, {
        job,
        source,
        target: target?.record,
        forced,
        sitting,
        sidesOf: this.#sidesOf,
        entry,
      });
      await session.run();
      this.#replace(name, version);
    } catch (thrown) {
      error = asRefusal(thrown);
      const { code: number, message, remedy } = error;
      entry.outcome = number === DeploymentException.CODE_CANCELLED ? 'cancelled' : 'failed';
      entry.failure = { step: job.row.step, code: codeName(error), number, message, remedy };
      await session?.rollBack();
      if (version) version.stale = true;
    }
    if (!announced) this.#post(to === undefined ? TOPIC_UNINSTALL : TOPIC_INSTALL, entry, target);
    this.#conclude(entry, version ?? target);
    return { entry, error, version: this.installed.get(name) };
  }

  /** Refuses a package that overlaps, and gives one that does not its icon. */
  async #checked(source: Source, version: PackageVersion, reader: Reader, warnings: string[]): Promise<Source> {
    const [clash, ...more] = bundleClashes(this.site, source.record);
    if (clash) throw refusal('BUNDLE_SHARING_VIOLATION', [clash, ...more].map(messageOf).join(' '), clash.remedy);
    const address = version.headers()?.get(Header.ICON);
    if (!address || source.record.icon) return source;
    const { icon, warning } = await copyIcon(this.site.kernel, reader, source, address);
    if (warning) warnings.push(warning);
    version.record = { ...source.record, icon };
    return { ...source, record: version.record };
  }

  #replace(name: string, version: PackageVersion | undefined): void {
    const earlier = this.installed.get(name);
    if (earlier) earlier.stale = true;
    if (!version) return void this.installed.delete(name);
    version.hasLocated = undefined;
    this.installed.set(name, version);
  }

  #conclude(entry: Deployment['entry'], version: PackageVersion | undefined): void {
    const { site } = this;
    const { failure } = entry;
    if (site.system.scope.closed) return;
    if (!failure) note(site, 'INFO', `The ${describe(entry)} succeeded.`);
    else note(site, 'ERROR', `The ${describe(entry)} ended at "${failure.step}": ${failure.message}`);
    try {
      if (entry.id === 0) entry.id = site.store.addHistory(entry).id;
      else site.store.putHistory(entry);
    } catch (error) {
      note(site, 'WARN', `The history lacks the end of the ${describe(entry)}. ${messageOf(error)}`);
    }
    this.#post(TOPIC_COMPLETE, entry, version);
  }

  #post(topic: string, { name, to, outcome }: HistoryEntry, about: PackageVersion | undefined): void {
    if (this.site.system.scope.closed) return;
    const current = this.installed.get(name)?.version;
    const properties = {
      [Key.EVENT_DEPLOYMENTPACKAGE_NAME]: name,
      [Key.EVENT_DEPLOYMENTPACKAGE_READABLENAME]: about?.headers()?.get(Header.NAME),
      [Key.EVENT_DEPLOYMENTPACKAGE_CURRENTVERSION]: current && Version.parse(current),
      [Key.EVENT_DEPLOYMENTPACKAGE_NEXTVERSION]: topic === TOPIC_INSTALL && to ? Version.parse(to) : undefined,
      [Key.EVENT_SUCCESSFUL]: topic === TOPIC_COMPLETE ? outcome === 'succeeded' : undefined,
    };
    const given = Object.entries(properties).filter(([, value]) => value !== undefined);
    this.site.services.post(topic, Object.fromEntries(given));
  }

  #sides(source: PackageVersion | undefined, target: PackageVersion | undefined): Sides {
    return {
      records: [source, target].flatMap((version) => version?.record ?? []),
      source: this.facadeOf(source ?? this.versionOf()),
      target: this.facadeOf(target ?? this.versionOf()),
    };
  }

  /** For a session that is played again, whose target has been replaced already. */
  readonly #sidesOf: SidesOf = (source, target) => {
    const installed = source && this.installed.get(source.name);
    return this.#sides(
      source && (installed?.version === source.version ? installed : this.versionOf(source)),
      target && Object.assign(this.versionOf(target), { stale: true }),
    );
  };

  async #recover(): Promise<void> {
    const name = await recover(this.site);
    if (name !== undefined) this.observer.changed(name);
  }

  /** A runtime that cannot recover still boots, so that its operator can see why. */
  #recoverAtBoot(chosen: (pid: string) => boolean): Promise<void> {
    const { site } = this;
    return this.#queue
      .run(new AbortController().signal, async () => {
        await this.#recover();
        for (const debt of site.store.debts())
          for (const warning of await collect(site, debt, this.#sidesOf, chosen)) note(site, 'WARN', warning);
      })
      .catch((error: unknown) => note(site, 'ERROR', `A deployment could not be recovered. ${messageOf(error)}`));
  }
}
