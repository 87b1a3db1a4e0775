import {
  type BundleSubject,
  type ConditionalPermissionInfo,
  ConditionFactory,
  type ConditionInfo,
  type Permission,
  PermissionInfo,
} from '../../../api';
import type { Kernel } from '../kernel';
import type { Generation } from '../lifecycle/record';
import { builtInOutcome, ContributedCondition, isBuiltIn, type Outcome } from './conditions';
import { contributorOf, type Inquiry } from './contributions';
import { Grants, type Holder } from './grants';
import { impliedPermissions } from './implied';
import type { Row, Rules } from './rules';

const MAX_REMEMBERED = 10_000;

export interface Verdict {
  readonly allowed: boolean;
  /** `local` is the bundle's permissions.perm, `unmatched` the lack of any row, and `open` that of any policy. */
  readonly by: 'implied' | 'local' | 'location' | 'row' | 'unmatched' | 'defaults' | 'open' | 'reserved';
  readonly row?: ConditionalPermissionInfo;
}

/** A verdict, or what gives it once postponed conditions may be asked. */
export type Finding = Verdict | (() => Verdict);

/** A file of the runtime's own, for a bundle without AllPermission. */
export const RESERVED: Verdict = { allowed: false, by: 'reserved' };
const IMPLIED: Verdict = { allowed: true, by: 'implied' };
const OPEN: Verdict = { allowed: true, by: 'open' };
const BEYOND_LOCAL: Verdict = { allowed: false, by: 'local' };
const UNMATCHED: Verdict = { allowed: false, by: 'unmatched' };

const holdsFor = ({ verdict }: Row, outcome: Outcome): boolean => (outcome === 'broken' ? !verdict.allowed : outcome);

/** What one revision may do under one state of the policy (Core 50.3). Without a revision, a signer's share of it. */
export class Domain implements Holder {
  readonly #verdicts = new Map<string, Verdict>();
  readonly #conditions = new Map<ConditionInfo, Outcome | ContributedCondition>();
  readonly #local: Grants | undefined;
  readonly #implied: (permission: Permission) => boolean;

  constructor(
    private readonly kernel: Kernel,
    private readonly rules: Rules,
    readonly subject: BundleSubject,
    private readonly generation?: Generation,
    /** When a certificate's term begins or ends, and with it this. */
    readonly validUntil = Infinity,
  ) {
    const local = generation?.credentials.permissions?.map((text) => PermissionInfo.parse(text));
    this.#local = local && new Grants(kernel, local);
    this.#implied = generation ? impliedPermissions(this) : () => false;
  }

  get dataFolder(): string | undefined {
    return this.generation && this.kernel.security.dataFolderOf(this.generation.record);
  }

  get borrowedFolders(): string[] {
    return this.generation ? this.kernel.security.foldersLentTo(this.generation.record) : [];
  }

  find(permission: Permission, inquiry: Inquiry): Finding {
    const key = permission.cacheKey;
    const known = key === undefined ? undefined : this.#verdicts.get(key);
    if (known) return known;
    inquiry.lasting = true;
    const finding = this.#examine(permission, inquiry);
    if (key !== undefined && inquiry.lasting && typeof finding !== 'function') {
      if (this.#verdicts.size === MAX_REMEMBERED) this.#verdicts.clear();
      this.#verdicts.set(key, finding);
    }
    return finding;
  }

  verdict(permission: Permission, inquiry: Inquiry): Verdict {
    const finding = this.find(permission, inquiry);
    return typeof finding === 'function' ? finding() : finding;
  }

  #examine(permission: Permission, inquiry: Inquiry): Finding {
    const { rules } = this;
    if (this.#implied(permission)) return IMPLIED;
    if (this.#local?.implies(permission, this, inquiry) === false) return BEYOND_LOCAL;
    const entry = this.generation && rules.locations.get(this.subject.location);
    if (entry) return { allowed: entry.implies(permission, this, inquiry), by: 'location' };
    if (rules.rows.length > 0) return this.#search(permission, inquiry);
    return rules.defaults ? { allowed: rules.defaults.implies(permission, this, inquiry), by: 'defaults' } : OPEN;
  }

  /** The first row that applies decides. Those before it that wait on postponed conditions may still (Core 50.6.2). */
  #search(permission: Permission, inquiry: Inquiry): Finding {
    const waiting: [Row, ContributedCondition[]][] = [];
    let last = UNMATCHED;
    for (const row of this.rules.rows) {
      if (this.#rulesOut(row) || !row.grants.implies(permission, this, inquiry)) continue;
      const postponed = this.#postponedOf(row, inquiry);
      if (!postponed) continue;
      if (postponed.length === 0) {
        last = row.verdict;
        break;
      }
      waiting.push([row, postponed]);
    }
    while (waiting.at(-1)?.[0].verdict.allowed === last.allowed) waiting.pop();
    if (waiting.length === 0) return last;
    return () =>
      waiting.find(([row, conditions]) => conditions.every((one) => holdsFor(row, one.later(inquiry))))?.[0].verdict ??
      last;
  }

  /** Whether a condition fails that needs no bundle's code. */
  #rulesOut(row: Row): boolean {
    return row.conditions.some((info) => {
      const condition = this.#conditionOf(info);
      return !(condition instanceof ContributedCondition) && !holdsFor(row, condition);
    });
  }

  /** Nothing if an immediate condition fails. */
  #postponedOf(row: Row, inquiry: Inquiry): ContributedCondition[] | undefined {
    const postponed: ContributedCondition[] = [];
    for (const info of row.conditions) {
      const condition = this.#conditionOf(info);
      if (!(condition instanceof ContributedCondition)) continue;
      const outcome = condition.now(inquiry);
      if (outcome === 'postponed') postponed.push(condition);
      else if (!holdsFor(row, outcome)) return undefined;
    }
    return postponed;
  }

  #conditionOf(info: ConditionInfo): Outcome | ContributedCondition {
    let condition = this.#conditions.get(info);
    if (condition === undefined) this.#conditions.set(info, (condition = this.#build(info)));
    return condition;
  }

  #build(info: ConditionInfo): Outcome | ContributedCondition {
    const { kernel, generation } = this;
    if (isBuiltIn(info)) return builtInOutcome(info, this.subject);
    const factory = contributorOf(kernel, ConditionFactory, info.type);
    return factory && generation ? new ContributedCondition(kernel, factory, info, generation.record.bundle) : 'broken';
  }
}
