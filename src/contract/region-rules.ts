// A sharing policy as operators write it, for the console and the shell.
import { Filter } from '../api/filter';
import { Namespace } from '../api/namespaces';
import { ANYTHING, RegionFilter } from '../api/regions/filter';
import type { RegionEdge } from './regions';

type Policy = RegionEdge['policy'];

/** One thing that an edge lets through. */
export interface Rule {
  kind: 'package' | 'bundle' | 'service' | 'system' | 'everything' | 'raw';
  /** A name in which `*` stands for anything, or a raw rule's filter. */
  text: string;
  /** Of a raw rule. */
  namespace?: string;
}

const BY_NAME = {
  package: { namespace: Namespace.PACKAGE, attribute: Namespace.PACKAGE },
  bundle: { namespace: RegionFilter.VISIBLE_BUNDLE_NAMESPACE, attribute: 'bundle-symbolic-name' },
  service: { namespace: Namespace.SERVICE, attribute: 'objectClass' },
} as const;
export const NAMED_KINDS = ['package', 'bundle', 'service'] as const;

const FIXED = {
  system: { namespace: RegionFilter.VISIBLE_BUNDLE_NAMESPACE, filter: '(id=0)' },
  everything: { namespace: RegionFilter.VISIBLE_ALL_NAMESPACE, filter: ANYTHING },
} as const;

export function nameProblem(text: string): string | undefined {
  if (text === '') return 'Give a name. In it, * stands for anything.';
  return /[\s,;()\\=]/.test(text) ? 'Give one name, such as com.acme.*, or use a raw filter.' : undefined;
}

export function filterOf({ kind, text, namespace = '' }: Rule): { namespace: string; filter: string } {
  if (kind === 'raw') return { namespace, filter: text };
  if (kind === 'system' || kind === 'everything') return FIXED[kind];
  const pattern = text.split('*').map(Filter.escape).join('*');
  return { namespace: BY_NAME[kind].namespace, filter: `(${BY_NAME[kind].attribute}=${pattern})` };
}

export function policyOf(rules: readonly Rule[]): Policy {
  const policy = new Map<string, string[]>();
  for (const { namespace, filter } of rules.map(filterOf))
    policy.set(namespace, [...new Set(policy.get(namespace)).add(filter)]);
  return Object.fromEntries(policy);
}

/** The friendliest rule that gives exactly this filter. */
function ruleOf(namespace: string, filter: string): Rule {
  const text = /^\([^=]+=(.*)\)$/.exec(filter)?.[1] ?? '';
  const named = nameProblem(text) ? [] : NAMED_KINDS.map((kind): Rule => ({ kind, text }));
  const candidates: Rule[] = [{ kind: 'system', text: '' }, { kind: 'everything', text: '' }, ...named];
  const fits = (rule: Rule): boolean => filterOf(rule).namespace === namespace && filterOf(rule).filter === filter;
  return candidates.find(fits) ?? { kind: 'raw', namespace, text: filter };
}

export const rulesOf = (policy: Policy): Rule[] =>
  Object.entries(policy).flatMap(([namespace, filters]) => filters.map((filter) => ruleOf(namespace, filter)));

export function describeRule({ kind, text, namespace }: Rule): string {
  if (kind === 'system') return 'system bundle';
  if (kind === 'everything') return kind;
  return `${kind === 'raw' ? namespace : kind} ${text}`;
}

export const describePolicy = (policy: Policy): string => rulesOf(policy).map(describeRule).join(', ') || 'nothing';
