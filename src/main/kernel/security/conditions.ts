import {
  type Bundle,
  BundleLocationCondition,
  BundleSignerCondition,
  type BundleSubject,
  type Condition,
  ConditionFactory,
  ConditionInfo,
  IllegalArgumentException,
  matchDistinguishedNameChain,
} from '../../../api';
import { messageOf } from '../../../api/errors';
import { matchWildcards } from '../../../api/filter-match';
import { spellingsOf } from '../../../api/permissions/locations';
import type { Kernel } from '../kernel';
import type { Registration } from '../registry/registration';
import { contributorOf, type Inquiry } from './contributions';

/** A `broken` condition could not be built, or threw. It never helps an allow row, and never stops a deny row. */
export type Outcome = boolean | 'broken';

/** The literal parts of a location pattern. A backslash makes the star or backslash after it literal. */
function partsOf(pattern: string): string[] {
  const parts = [''];
  for (const [token] of pattern.matchAll(/\\[*\\]|[^]/g)) {
    if (token === '*') parts.push('');
    else parts.push(`${parts.pop()}${token.at(-1)}`);
  }
  return parts;
}

export const exactLocation = (location: string): ConditionInfo =>
  new ConditionInfo(BundleLocationCondition, [location.replace(/[*\\]/g, '\\$&')]);

export const isBuiltIn = ({ type }: ConditionInfo): boolean =>
  type === BundleLocationCondition || type === BundleSignerCondition;

function testBuiltIn({ type, args }: ConditionInfo, { location, signers = [] }: BundleSubject): boolean {
  const [pattern, sign] = args;
  if (pattern === undefined || args.length > 2)
    throw new IllegalArgumentException('It takes a pattern, and perhaps "!".');
  if (type === BundleLocationCondition) {
    const parts = partsOf(pattern);
    return spellingsOf(location).some((spelling) => matchWildcards(parts, spelling)) !== (sign === '!');
  }
  // A malformed pattern is refused for an unsigned bundle too.
  matchDistinguishedNameChain(pattern, ['cn=anyone']);
  return signers.some((chain) => matchDistinguishedNameChain(pattern, chain)) !== (sign === '!');
}

export function builtInOutcome(info: ConditionInfo, subject: BundleSubject): Outcome {
  try {
    return testBuiltIn(info, subject);
  } catch {
    return 'broken';
  }
}

/** Contributed conditions are not asked. */
export const meetsBuiltIn = (conditions: readonly ConditionInfo[], subject: BundleSubject): boolean =>
  conditions.every((info) => !isBuiltIn(info) || builtInOutcome(info, subject) === true);

/** Why a condition cannot be built now, if so. */
export function problemOf(kernel: Kernel, info: ConditionInfo): string | undefined {
  if (!isBuiltIn(info))
    return contributorOf(kernel, ConditionFactory, info.type) ? undefined : 'No started bundle contributes its type.';
  try {
    return void testBuiltIn(info, { id: 0, location: '' });
  } catch (error) {
    return messageOf(error);
  }
}

/** A signer's name alone, as a dialog shows it, matches only a certificate that is its own root. */
export function stopsShort({ security, table }: Kernel, { type, args: [pattern] }: ConditionInfo): boolean {
  if (type !== BundleSignerCondition) return false;
  const signed = [...table.all()].filter(({ generation }) => generation.credentials.signers?.length);
  const matches = (text: string): boolean =>
    signed.some(({ generation }) => meetsBuiltIn([new ConditionInfo(type, [text])], security.subjectOf(generation)));
  return pattern !== undefined && !matches(pattern) && matches(`${pattern}; -`);
}

/** A condition of a bundle's own type, for one row and one bundle. It is asked as the bundle that contributes it. */
export class ContributedCondition {
  #condition: Condition | undefined;
  #settled: Outcome | undefined;
  #postponed = false;
  #busy = false;

  constructor(
    private readonly kernel: Kernel,
    private readonly factory: Registration,
    private readonly info: ConditionInfo,
    private readonly bundle: Bundle,
  ) {}

  /** Its outcome, unless that is to be asked for later. */
  now(inquiry: Inquiry): Outcome | 'postponed' {
    if (this.#settled === undefined && !this.#condition) this.#settled = this.#asking(inquiry, () => this.#build());
    if (this.#settled !== undefined) return this.#settled;
    if (!this.#postponed) return this.#test(inquiry, (condition) => condition.isSatisfied());
    inquiry.beforeCode();
    inquiry.lasting = false;
    return 'postponed';
  }

  later(inquiry: Inquiry): Outcome {
    const shared = inquiry.sharedBy(this.info.type);
    return this.#settled ?? this.#test(inquiry, (condition) => condition.isSatisfied([condition], shared));
  }

  #build(): undefined {
    const { kernel, factory, bundle, info } = this;
    const condition = kernel.hooks.call(factory, (service: ConditionFactory) => service.getCondition(bundle, info));
    if (typeof condition?.isSatisfied !== 'function')
      throw new IllegalArgumentException(`The factory of ${info.type} gave no condition.`);
    this.#postponed = condition.isPostponed?.() === true;
    this.#condition = condition;
  }

  #test(inquiry: Inquiry, ask: (condition: Condition) => unknown): Outcome {
    const outcome = this.#asking(inquiry, () => {
      const condition = this.#condition as Condition;
      // Asked first: an answer from before it turned immutable must not be kept.
      const final = condition.isMutable?.() === false;
      const satisfied = ask(condition) === true;
      if (final) this.#settled = satisfied;
      return satisfied;
    });
    if (this.#settled === undefined) inquiry.lasting = false;
    return outcome;
  }

  /** A condition that is asked again from within itself is false (Core 50.13.3). */
  #asking<T>(inquiry: Inquiry, code: () => T): T | Outcome {
    inquiry.beforeCode();
    if (this.#busy) return (inquiry.lasting = false);
    this.#busy = true;
    try {
      return this.kernel.calls.enter(this.factory.owner, code);
    } catch (error) {
      this.kernel.events.error(this.factory.owner, error);
      return 'broken';
    } finally {
      this.#busy = false;
    }
  }
}
