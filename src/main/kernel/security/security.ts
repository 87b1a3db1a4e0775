import { AdminPermission, AllPermission, type BundleSubject, type Permission, PermissionInfo } from '../../../api';
import { requireTerms } from '../../../api/permissions/permission';
import { type Chain, joined } from '../calls';
import type { Kernel } from '../kernel';
import { dataFolderOf } from '../lifecycle/data-area';
import type { BundleRecord, Generation } from '../lifecycle/record';
import { registerAdminServices } from './admin-services';
import { CarriedChains } from './carried-chains';
import { Inquiry, Undecidable } from './contributions';
import { Denials, exceptionFor } from './denials';
import { type Finding, RESERVED, type Verdict } from './domain';
import { Exporters } from './exports/exporters';
import { LoadedCode } from './loaded-code';
import { Policy } from './policy';
import { realEntry } from './real-paths';
import { filteredTypes, Rules } from './rules';
import { TrustStore } from './trust-store';

const ALL = new AllPermission();
const MAX_COUNTED = 10_000;
/** Reading the stack costs about as much as asking this many bundles. */
const BUNDLES_PER_WALK = 8;

type Refusal = readonly [party: Generation, verdict: Verdict];
const NO_REFUSALS: readonly Refusal[] = [];

/** The one place where permissions are checked. */
export class Security {
  readonly policy: Policy;
  readonly trust: TrustStore;
  readonly denials: Denials;
  readonly code = new LoadedCode(() => this.#common.clear());
  readonly carried: CarriedChains;
  readonly exporters: Exporters;
  #rules: Rules;
  /** By request: whether all loaded code has the permission, or else how often it has been asked for. */
  readonly #common = new Map<string, boolean | number>();
  /** Whether any revision has had local permissions, and the types that they select by filters. */
  #bounded = false;
  readonly #filteredLocally = new Set<string>();
  readonly #loans = new Set<{ owner: BundleRecord; borrower: BundleRecord }>();
  readonly #observers = new Set<() => void>();

  constructor(private readonly kernel: Kernel) {
    this.policy = new Policy(kernel);
    this.carried = new CarriedChains(kernel);
    this.exporters = new Exporters(kernel);
    this.trust = new TrustStore(kernel);
    this.denials = new Denials(() => kernel.host.now());
    this.#rules = new Rules(kernel, this.policy.state);
  }

  get rules(): Rules {
    return this.#rules;
  }

  /** Whether nothing can be denied, so that no request need be made. */
  get isOpen(): boolean {
    return this.#rules.isEmpty && !this.#bounded;
  }

  load(): void {
    this.policy.load();
    this.trust.load();
    this.changed();
    registerAdminServices(this.kernel);
  }

  /** Forgets all answers, since something that they depend on has changed. */
  changed(): void {
    this.#rules = new Rules(this.kernel, this.policy.state);
    this.#common.clear();
    for (const observer of this.#observers) observer();
  }

  observe(observer: () => void): () => void {
    this.#observers.add(observer);
    return () => void this.#observers.delete(observer);
  }

  /** Is told of each new generation. */
  introduce({ credentials: { permissions } }: Generation): void {
    if (!permissions) return;
    this.#bounded = true;
    for (const type of filteredTypes(permissions.map((text) => PermissionInfo.parse(text))))
      this.#filteredLocally.add(type);
  }

  /** Whether a request of the type needs its subject's attributes. If not, its name says all. */
  usesFilters(type: string, rules = this.#rules): boolean {
    return rules.filtered.has(type) || this.#filteredLocally.has(type);
  }

  subjectOf(generation: Generation): BundleSubject {
    return this.#rules.domainOf(generation).subject;
  }

  /** With no link in it, as files are checked. */
  dataFolderOf(record: BundleRecord): string | undefined {
    // The folder itself is the bundle's to replace, so it is not followed.
    return this.kernel.launcher.session && realEntry(dataFolderOf(this.kernel, record));
  }

  /** Lets a bundle use another's data area like its own, until the function that it returns is called. */
  lendDataArea(owner: BundleRecord, borrower: BundleRecord): () => void {
    const loan = { owner, borrower };
    this.#loans.add(loan);
    this.changed();
    return () => void (this.#loans.delete(loan) && this.changed());
  }

  foldersLentTo(record: BundleRecord): string[] {
    return [...this.#loans].flatMap(({ owner, borrower }) => (borrower === record && this.dataFolderOf(owner)) || []);
  }

  /** Whether one bundle has the permission, whoever calls. */
  holds(record: BundleRecord, permission: Permission): boolean {
    return this.#refusals(joined([], record.generation), permission).length === 0;
  }

  /** What the policy says for one revision, or nothing if only a bundle's code could tell. */
  forecast(generation: Generation, permission: Permission): Verdict | undefined {
    if (generation.record.isSystem) return { allowed: true, by: 'implied' };
    try {
      return this.#rules.domainOf(generation).verdict(permission, new Inquiry(false));
    } catch (error) {
      if (error instanceof Undecidable) return undefined;
      throw error;
    }
  }

  /** As `check`, without an exception or a recorded denial. */
  allows(permission: Permission, owner?: Generation): boolean {
    return this.isOpen || this.allowsAll(this.#callers(permission, owner), permission);
  }

  /** Throws unless every bundle on the call chain has the permission. So must `owner`, whose tool is being used. */
  check(permission: Permission, owner?: Generation): void {
    requireTerms(permission);
    if (!this.isOpen) this.checkAll(this.#callers(permission, owner), permission);
  }

  checkAdmin(target: BundleRecord | Generation, action: string, owner?: Generation): void {
    if (this.isOpen) return;
    this.check(new AdminPermission(this.subjectOf('generation' in target ? target.generation : target), action), owner);
  }

  /** The call chain as it is now, for checks that are made after its code has left the stack. */
  captureChain(owner?: Generation): Chain {
    const chain = this.code.onStack().reduceRight(joined, this.kernel.calls.chain);
    return owner ? joined(chain, owner) : chain;
  }

  allowsAll(chain: Chain, permission: Permission): boolean {
    return this.#refusals(chain, permission).length === 0;
  }

  checkAll(chain: Chain, permission: Permission): void {
    const refusals = this.#refusals(chain, permission);
    if (refusals.length > 0) this.#deny(chain, permission, refusals);
  }

  /** For a request that only AllPermission allows. */
  checkReserved(chain: Chain, request: Permission): void {
    this.#deny(
      chain,
      request,
      this.#refusals(chain, ALL).map(([party]) => [party, RESERVED]),
    );
  }

  /** Records the denial where the caller gets no exception, but only finds nothing. */
  noteDenial(chain: Chain, permission: Permission): void {
    for (const [party, verdict] of this.#refusals(chain, permission))
      this.denials.add(party, permission, verdict, chain);
  }

  #deny(chain: Chain, permission: Permission, refusals: readonly Refusal[]): void {
    const [first] = refusals.map(([party, verdict]) => this.denials.add(party, permission, verdict, chain));
    if (first) throw exceptionFor(first);
  }

  #callers(permission: Permission, owner: Generation | undefined): Chain {
    if (!this.#isCommon(permission)) return this.captureChain(owner);
    return owner ? joined(this.kernel.calls.chain, owner) : this.kernel.calls.chain;
  }

  /** Whether all loaded code has the permission, so that the stack cannot matter. It is found out once that pays. */
  #isCommon(permission: Permission): boolean {
    const key = permission.cacheKey;
    if (key === undefined) return false;
    const known = this.#common.get(key) ?? 0;
    if (typeof known === 'boolean') return known;
    if (this.#common.size === MAX_COUNTED) this.#common.clear();
    const lastingly = (party: Generation): boolean =>
      this.#rules.domainOf(party).validUntil === Infinity && this.forecast(party, permission)?.allowed === true;
    const holds = (host: Generation): boolean => [host, ...(this.code.fragmentsIn(host) ?? [])].every(lastingly);
    const found = known * BUNDLES_PER_WALK < this.code.size ? known + 1 : this.code.all().every(holds);
    this.#common.set(key, found);
    return found === true;
  }

  /** Postponed conditions are asked only once every bundle has passed the immediate ones (Core 50.6.2). */
  #refusals(chain: Chain, permission: Permission): readonly Refusal[] {
    if (chain.length === 0) return NO_REFUSALS;
    const rules = this.#rules;
    const inquiry = new Inquiry(true);
    let open: [Generation, Finding][] | undefined;
    const ask = (party: Generation): Finding => {
      const finding = rules.domainOf(party).find(permission, inquiry);
      if (typeof finding === 'function' || !finding.allowed) (open ??= []).push([party, finding]);
      return finding;
    };
    for (const party of chain) {
      const finding = ask(party);
      const fragments = this.code.fragmentsIn(party);
      if (fragments && (typeof finding === 'function' || finding.by !== 'implied')) fragments.forEach(ask);
    }
    return open ? settle(open) : NO_REFUSALS;
  }
}

function settle(findings: readonly [Generation, Finding][]): readonly Refusal[] {
  const refused = findings.filter((pair): pair is [Generation, Verdict] => typeof pair[1] !== 'function');
  if (refused.length > 0) return refused;
  for (const [party, finding] of findings) {
    const verdict = typeof finding === 'function' ? finding() : finding;
    if (!verdict.allowed) return [[party, verdict]];
  }
  return NO_REFUSALS;
}
