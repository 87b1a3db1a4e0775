// Says what a deployment would do, and changes nothing.
import { ResourceProcessorException } from '../../../api';
import type { DeploymentPlan } from '../../../contract/deployments';
import type { Artifact } from '../../kernel/content';
import { candidateRecord, checkCollisions } from '../../kernel/lifecycle/candidates';
import type { BundleRecord } from '../../kernel/lifecycle/record';
import { startRefusal } from '../../kernel/lifecycle/starter';
import { signerLoss, successionOf, warningOf } from '../../kernel/lifecycle/succession';
import { regionsOf } from '../../kernel/regions';
import { Visibility } from '../../kernel/regions/visibility';
import { type Forecast, forecast } from '../../kernel/wires/preview';
import { asRefusal, codeName } from '../../services/deployment/failures';
import { ItemChanges } from '../../services/deployment/item-processor';
import type { PackageRecord, Resource } from '../../store/deployment-records';
import { impactOf } from '../handlers/impact';
import {
  bundleClashes,
  holds,
  locateProcessor,
  processedIn,
  recordAt,
  type Source,
  sourceOf,
  staleResources,
} from './checks';
import type { Deployer } from './deployer';
import { copyIcon, isAddress } from './icon';
import { operationOf } from './job';
import { type BundleSection, bundlesOf, bundleTitle, Header, locationOf } from './manifest';
import { isCarried, openBundle, type Parcel } from './read-package';
import { type Identity, identityOf } from './rows';
import type { Site } from './site';
import type { PackageVersion } from './version';

type Findings = Pick<DeploymentPlan, 'bundles' | 'resources' | 'items' | 'impact' | 'problems' | 'warnings'>;

const noFindings = (): Findings => ({
  ...{ bundles: [], resources: [], items: [], problems: [], warnings: [] },
  impact: { restarted: [], rewired: [], broken: [], mended: [] },
});

function problemOf(thrown: unknown): Findings['problems'][number] {
  const isShared = thrown instanceof ResourceProcessorException;
  const error = asRefusal(thrown, isShared ? 'RESOURCE_SHARING_VIOLATION' : 'OTHER_ERROR');
  return { code: codeName(error), number: error.code, message: error.message, remedy: error.remedy };
}

class Rehearsal {
  readonly findings = noFindings();

  constructor(
    private readonly site: Site,
    private readonly source: Source | undefined,
    private readonly target: PackageRecord | undefined,
  ) {}

  async run(): Promise<Findings> {
    const { site, source, findings } = this;
    if (source) findings.problems.push(...bundleClashes(site, source.record).map(problemOf));
    const artifacts = new Map<BundleSection, Artifact>();
    for (const section of bundlesOf(source?.record)) {
      if (this.#own(section)?.revision.version.toString() === section.bundle.version) this.#compare(section);
      else if (source) artifacts.set(section, await openBundle(section.path, source.read(section.sha256)));
    }
    this.#bundles(artifacts);
    this.#resources();
    await this.#items();
    return findings;
  }

  /** What another package has at that location is a clash, and no earlier version. */
  #own(section: BundleSection): BundleRecord | undefined {
    return holds(this.target, section.bundle.symbolicName) ? recordAt(this.site, section) : undefined;
  }

  #attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      return void this.findings.problems.push(problemOf(error));
    }
  }

  #compare(section: BundleSection<Resource>): void {
    const was = bundlesOf(this.target).find((one) => bundleTitle(one) === bundleTitle(section));
    if (was && was.sha256 !== section.sha256)
      this.findings.warnings.push(
        `${bundleTitle(section)} differs from the installed one, which stays: the version is the same.`,
      );
  }

  #bundles(artifacts: ReadonlyMap<BundleSection, Artifact>): void {
    const { site, source, target, findings } = this;
    const { kernel } = site;
    const regions = regionsOf(kernel);
    const model = regions.model.copy();
    const candidates = new Map<BundleSection, BundleRecord>();
    let nextId = kernel.installer.nextId;
    for (const [section, artifact] of artifacts) {
      const { path: name, bundle } = section;
      const present = this.#own(section);
      const id = present?.id ?? nextId++;
      const candidate = this.#attempt(() =>
        candidateRecord(kernel, id, locationOf(bundle.symbolicName), artifact, name),
      );
      if (!candidate) continue;
      candidates.set(section, candidate);
      const warning = present && warningOf(successionOf(kernel, present.generation, candidate.generation));
      if (warning) findings.warnings.push(`${bundleTitle(section)}: ${warning}`);
      if (present)
        this.#attempt(() => checkCollisions(kernel, { revision: candidate.revision, name }, 'UPDATING', present));
      else model.move(id, source?.record.region ?? regions.regionFor(kernel.system.id));
    }
    const leaving = bundlesOf(target).filter(({ bundle }) => !holds(source?.record, bundle.symbolicName));
    const future = regions.suppose(new Visibility(model), () =>
      forecast(kernel, {
        revisions: [...candidates.values()].map(({ revision }) => revision),
        uninstall: leaving.flatMap((section) => this.#own(section) ?? []),
      }),
    );
    findings.bundles = [
      ...bundlesOf(source?.record).map((section) => this.#bundleRow(section, candidates.get(section), future)),
      ...leaving.map(({ bundle: { symbolicName, version: from } }) => {
        return { symbolicName, from, change: 'removed' as const, restarted: false };
      }),
    ];
    const own = new Set(bundlesOf(target).map((section) => this.#own(section)?.id));
    const others = <T extends { id: number }>(rows: T[]): T[] => rows.filter(({ id }) => !own.has(id));
    const { restarted, rewired, broken, mended, revoked } = impactOf(kernel, future);
    findings.impact = {
      restarted: others(restarted),
      rewired: others(rewired),
      broken: others(broken),
      mended: others(mended),
      revoked,
    };
  }

  #bundleRow(
    section: BundleSection,
    candidate: BundleRecord | undefined,
    future: Forecast,
  ): Findings['bundles'][number] {
    const present = this.#own(section);
    const record = candidate ?? present;
    const resolves = !record || future.wirings.has(record.revision);
    const reason = future.diagnosis.unresolved.find(({ bundleId }) => bundleId === record?.id)?.reason;
    const refusal = record && !record.revision.isFragment ? startRefusal(record) : undefined;
    return {
      symbolicName: section.bundle.symbolicName,
      change: present ? (candidate ? 'updated' : 'kept') : 'added',
      from: present?.revision.version.toString(),
      to: section.bundle.version,
      restarted: present?.activation !== undefined && resolves && !refusal,
      unresolved: resolves ? undefined : (reason ?? 'It does not resolve now either.'),
      unstartable: refusal?.message,
    };
  }

  #resources(): void {
    const { site, source, target, findings } = this;
    const plain = (record?: PackageRecord): Map<string, Resource> =>
      new Map(record?.resources.filter(({ bundle }) => !bundle).map((one) => [one.path, one]));
    const [before, after] = [plain(target), plain(source?.record)];
    findings.resources = [...new Map([...after, ...[...before].filter(([path]) => !after.has(path))]).values()].map(
      ({ path, processor }) => {
        const [was, is] = [before.get(path)?.sha256, after.get(path)?.sha256];
        return { path, processor, change: !is ? 'removed' : !was ? 'added' : was === is ? 'kept' : 'updated' };
      },
    );
    const records = [source?.record, target].flatMap((record) => record ?? []);
    // Which processors a customizer brings shows only once it has started.
    if (records.some((record) => bundlesOf(record).some(({ bundle }) => bundle.customizer))) return;
    const needed = processedIn(source?.record ?? target).filter(({ path }) => !source?.kept.has(path));
    for (const pid of new Set(needed.map(({ processor }) => processor)))
      this.#attempt(() => locateProcessor(site, pid, records));
  }

  async #items(): Promise<void> {
    const { site, source, target, findings } = this;
    for (const [pid, format] of site.formats) {
      const changes = new ItemChanges(format, site.owners, (source?.record ?? target)?.name ?? '');
      for (const { path, processor, sha256 } of processedIn(source?.record)) {
        if (!source || processor !== pid || source.kept.has(path)) continue;
        await changes
          .process(path, source.read(sha256))
          .catch((error: unknown) => findings.problems.push(problemOf(error)));
      }
      for (const { path, processor } of staleResources(target, source?.record))
        if (processor === pid) changes.drop(path);
      findings.items.push(...changes.list());
      findings.problems.push(...changes.clashes().map(problemOf));
    }
  }
}

export async function planUninstall(site: Site, target: PackageVersion): Promise<DeploymentPlan> {
  const findings = await new Rehearsal(site, undefined, target.record).run();
  return { ...identityOf(site, target), ...findings, operation: 'uninstall', from: target.version };
}

/** How a package that has been read presents itself. An icon at an address is fetched only by the deployment. */
export async function describeParcel(
  deployer: Deployer,
  parcel: Parcel,
  whole?: Source,
): Promise<{ identity: Identity; warning?: string }> {
  const { site } = deployer;
  const source = whole ?? {
    record: { ...parcel, resources: parcel.resources.filter(isCarried) },
    kept: new Set<string>(),
    read: (sha256: string) => parcel.content.get(sha256) ?? new Uint8Array(),
  };
  const version = deployer.versionOf(source.record, source.read);
  const address = version.headers()?.get(Header.ICON);
  const { icon = parcel.icon, warning } =
    address && !isAddress(address) ? await copyIcon(site.kernel, {}, source, address) : {};
  return { identity: { ...identityOf(site, version), icon }, warning };
}

export async function planInstall(
  deployer: Deployer,
  parcel: Parcel,
  region: string | undefined,
): Promise<DeploymentPlan> {
  const { site } = deployer;
  const target = deployer.installed.get(parcel.name)?.record;
  const isSame = target?.version === parcel.version;
  let source: Source | undefined;
  let findings = noFindings();
  try {
    source = isSame ? undefined : sourceOf(site, parcel, target, region);
    if (source) findings = await new Rehearsal(site, source, target).run();
  } catch (error) {
    findings.problems.push(problemOf(error));
  }
  const { identity, warning } = await describeParcel(deployer, parcel, source);
  const { warnings } = signerLoss(site.kernel, target?.signers ?? [], parcel.signers);
  if (source) findings.warnings.push(...(warning === undefined ? [] : [warning]), ...warnings);
  const operation = isSame ? 'none' : operationOf(target?.version, parcel.version);
  return { ...identity, ...findings, operation, from: target?.version, fixPack: parcel.fixPack?.toString() };
}
