import { type BundleSubject, type ConditionInfo, FilePermission, type PermissionInfo } from '../../../api';
import { FILE } from '../../../api/permissions/file';
import { isFilter } from '../../../api/permissions/names';
import type { Kernel } from '../kernel';
import type { Generation } from '../lifecycle/record';
import { Domain, type Verdict } from './domain';
import { Grants } from './grants';
import type { PolicyState } from './policy';
import { isWithin, withRealFolder } from './real-paths';

export interface Row {
  readonly conditions: readonly ConditionInfo[];
  readonly grants: Grants;
  readonly verdict: Verdict;
}

export const filteredTypes = (infos: readonly PermissionInfo[]): string[] =>
  infos.filter(({ name }) => isFilter(name ?? '')).map(({ type }) => type);

/** One state of the policy, ready to be asked. Whatever is remembered of its answers goes with it. */
export class Rules {
  readonly rows: readonly Row[];
  readonly locations: ReadonlyMap<string, Grants>;
  readonly defaults: Grants | undefined;
  readonly isEmpty: boolean;
  /** The types of which some permission selects by a filter. */
  readonly filtered: ReadonlySet<string>;
  readonly #domains = new WeakMap<Generation, Domain>();

  constructor(
    private readonly kernel: Kernel,
    { rows, locations, defaults }: Omit<PolicyState, 'version'>,
  ) {
    this.rows = rows.map((row) => ({
      conditions: row.conditions,
      grants: new Grants(kernel, row.permissions, row.decision === 'deny'),
      verdict: { allowed: row.decision === 'allow', by: 'row', row },
    }));
    this.locations = new Map([...locations].map(([location, infos]) => [location, new Grants(kernel, infos)]));
    this.defaults = defaults && new Grants(kernel, defaults);
    this.isEmpty = rows.length === 0 && locations.size === 0 && !defaults;
    const lists = [...rows.map(({ permissions }) => permissions), ...locations.values(), defaults ?? []];
    this.filtered = new Set(lists.flatMap(filteredTypes));
  }

  /** The names in deny rows that lie in a folder. */
  deniedFilesWithin(folder: string): string[] {
    return this.rows
      .flatMap(({ verdict }) => (verdict.allowed ? [] : (verdict.row?.permissions ?? [])))
      .flatMap(({ type, name }) =>
        type === FILE.type && name ? withRealFolder(new FilePermission(name, 'read'), true) : [],
      )
      .map(({ name }) => name)
      .filter((name) => isWithin(folder, name));
  }

  domainOf(generation: Generation): Domain {
    const { kernel } = this;
    const known = this.#domains.get(generation);
    if (known && (known.validUntil === Infinity || kernel.host.now() < known.validUntil)) return known;
    const { trust } = kernel.security;
    const { record, revision, credentials } = generation;
    const { signers = [] } = credentials;
    const subject: BundleSubject = {
      id: record.id,
      location: record.location,
      name: revision.symbolicName,
      signers: trust.namesOf(signers),
    };
    const domain = new Domain(kernel, this, subject, generation, trust.nextChange(signers));
    this.#domains.set(generation, domain);
    return domain;
  }
}
