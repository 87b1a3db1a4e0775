import type { Bundle, Headers, ResourceProcessor, ServiceReference } from '../../../api';
import type { DeploymentSubject } from '../../../api/permissions/subjects';
import { HeaderMap } from '../../kernel/module/headers';
import { localize } from '../../kernel/wires/localization';
import type { PackageView } from '../../services/deployment/facades';
import type { PackageRecord } from '../../store/deployment-records';
import { holds, locateProcessor } from './checks';
import { bundlesOf, locationOf } from './manifest';
import type { Site } from './site';

const ABSENT: PackageRecord = {
  name: '',
  version: '0.0.0',
  headers: [
    ['DeploymentPackage-SymbolicName', ''],
    ['DeploymentPackage-Version', '0.0.0'],
  ],
  resources: [],
  localization: {},
  signers: [],
};

export const subjectOf = (
  { kernel }: Site,
  { name, signers }: Pick<PackageRecord, 'name' | 'signers'>,
): DeploymentSubject => ({
  name,
  signers: kernel.security.trust.namesOf(signers),
});

/** One version of a package: installed, being deployed, or stale. Without a record, the side that a session lacks. */
export class PackageVersion implements PackageView {
  stale: boolean;
  /** While it is being deployed: whether the processor has joined yet. */
  hasLocated: ((pid: string) => boolean) | undefined;
  /** Held, since a stale package still answers for its headers when its content has gone. */
  readonly #localization: ReadonlyMap<string, Uint8Array>;

  constructor(
    private readonly site: Site,
    private readonly remove: (version: PackageVersion, forced: boolean) => Promise<void>,
    public record: PackageRecord = ABSENT,
    read = (sha256: string): Uint8Array => site.store.content(sha256),
  ) {
    this.stale = record === ABSENT;
    this.#localization = new Map(Object.entries(record.localization).map(([path, sha256]) => [path, read(sha256)]));
  }

  get name(): string {
    return this.record.name;
  }

  get version(): string {
    return this.record.version;
  }

  get icon(): string | undefined {
    return this.record.icon;
  }

  get subject(): DeploymentSubject {
    return subjectOf(this.site, this.record);
  }

  get paths(): string[] {
    return this.record.resources.map(({ path }) => path);
  }

  get bundles(): PackageView['bundles'] {
    return bundlesOf(this.record).map(({ bundle }) => bundle);
  }

  headers(path?: string): Headers | undefined {
    const { headers, resources } = this.record;
    const raw = path === undefined ? headers : resources.find((one) => one.path === path)?.headers;
    const base = new HeaderMap(headers).get('Bundle-Localization') || undefined;
    const { locale } = this.site.kernel.configuration;
    return raw && localize(new HeaderMap(raw), [locale], (file) => this.#localization.get(file), base);
  }

  bundle(symbolicName: string): Bundle | undefined {
    return holds(this.record, symbolicName) ? this.site.kernel.table.at(locationOf(symbolicName))?.bundle : undefined;
  }

  processor(path: string): ServiceReference<ResourceProcessor> | undefined {
    const { site, record } = this;
    const pid = record.resources.find((one) => one.path === path)?.processor;
    if (pid === undefined || this.hasLocated?.(pid) === false) return undefined;
    try {
      return site.services.privileged(() => locateProcessor(site, pid, [record]));
    } catch {
      // It is absent now, or another package's.
      return undefined;
    }
  }

  uninstall(forced: boolean): Promise<void> {
    return this.remove(this, forced);
  }
}
