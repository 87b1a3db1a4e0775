import { Namespace, Version } from '../../../../api';
import { conjuncts, type FilterNode } from '../../../../api/filter-syntax';
import { isWiringNamespace } from '../../module/matching';
import type { Capability, Requirement, Revision } from '../../module/revision';
import type { Veto } from '../problem';

export type Label = (revision: Revision) => string;

export const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`;

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** `a, b and c`, or `a, b, c and 4 more`. */
export function listOf(items: readonly string[], most = 3, word = 'and'): string {
  const shown = items.length > most + 1 ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} ${word} ${shown.at(-1)}`;
}

function shortVersion(version: Version): string {
  return version.qualifier === '' ? version.toString().replace(/(\.0){1,2}$/, '') : version.toString();
}

/** As a manifest has it, or as npm does. Empty if any version will do. */
export function rangeOf({ range, directives }: Requirement): string {
  if (directives.semver !== undefined) return directives.semver;
  if (!range) return '';
  const { leftType, left, right, rightType } = range;
  if (right) return `${leftType}${shortVersion(left)},${shortVersion(right)}${rightType}`;
  return left.equals(Version.emptyVersion) ? '' : `>=${shortVersion(left)}`;
}

export function versionOf({ directives, version, attributes }: Capability): string {
  const listed = attributes.version;
  if (!Array.isArray(listed)) return directives.semver ?? version.toString();
  const all = listed.map((it) => (it instanceof Version ? shortVersion(it) : String(it)));
  return all.length > 3 ? `${all[0]} to ${all.at(-1)}` : all.join(', ');
}

export function nounOf(namespace: string): string {
  if (namespace === Namespace.PACKAGE) return 'package';
  if (namespace === Namespace.BUNDLE || namespace === Namespace.HOST) return 'bundle';
  return namespace === Namespace.EXECUTION_ENVIRONMENT ? 'execution environment' : 'capability';
}

/** `JavaSE 21` or `osgi.component [1,2)`, if the filter says no more than a name and a version or range. */
function plainly(namespace: string, filter: FilterNode): string | undefined {
  const values = new Map<string, string>();
  for (const term of conjuncts(filter)) {
    const test = term.op === '!' ? term.operand : term;
    if (!('value' in test)) return undefined;
    const version = test.attribute === 'version' && Version.tryParse(test.value);
    values.set(`${test === term ? '' : '!'}${test.attribute}${test.op}`, version ? shortVersion(version) : test.value);
  }
  const [name, exact, from, below] = [`${namespace}=`, 'version=', 'version>=', '!version>='].map((it) =>
    values.get(it),
  );
  const range = from && (below ? `[${from},${below})` : `>=${from}`);
  const told = exact ? [name, exact] : [name, from, from && below];
  const complete = name && told.filter(Boolean).length === conjuncts(filter).length;
  return complete ? [name, exact ?? range].filter(Boolean).join(' ') : undefined;
}

/** What a requirement asks for: `com.acme.api [1,2)`. */
export function targetOf(requirement: Requirement): string {
  const { namespace, name, filter } = requirement;
  if (isWiringNamespace(namespace)) return [name, rangeOf(requirement), filter?.toString()].filter(Boolean).join(' ');
  if (!filter) return namespace;
  const { root } = filter;
  const alternatives = (root.op === '|' ? root.operands : [root]).map((node) => plainly(namespace, node));
  const text = alternatives.every((it) => it !== undefined) ? listOf(alternatives, 3, 'or') : filter.toString();
  return namespace === Namespace.EXECUTION_ENVIRONMENT ? text : `${namespace} ${text}`;
}

/** `imports com.acme.api [1,2)`. */
export function needOf(requirement: Requirement): string {
  const { namespace } = requirement;
  const target = targetOf(requirement);
  if (namespace === Namespace.PACKAGE) return `imports ${target}`;
  return namespace === Namespace.HOST ? `is a fragment of ${target}` : `requires ${nounOf(namespace)} ${target}`;
}

export const offersVerb = (namespace: string): string => (namespace === Namespace.PACKAGE ? 'exports' : 'provides');

export const vetoOf = ({ kind, by }: Veto): string => `${kind === 'policy' ? 'denied' : 'hidden'} by ${by}`;

export function interruptionMessage(outcome: 'timeout' | 'cancelled', timeMs: number): string {
  if (outcome === 'cancelled') return 'The resolve was cancelled. Nothing has changed.';
  const time = timeMs < 1000 ? `${timeMs} ms` : `${timeMs / 1000} s`;
  return `The resolver found no answer within ${time}. Nothing has changed. Resolve fewer bundles at once, uninstall versions that are not needed, or narrow the ranges of imports.`;
}
