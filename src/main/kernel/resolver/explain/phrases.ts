import { Namespace, Version } from '../../../../api';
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

const ENVIRONMENT_TERM = /\(&\(osgi\.ee=([^()]+)\)\(version=([^()]+)\)\)/g;

/** `JavaSE 21 or CDC/Foundation 1.1`, if the filter is no more than such a list. */
function environmentsOf(filter: string): string | undefined {
  if (!['', '(|)'].includes(filter.replace(ENVIRONMENT_TERM, ''))) return undefined;
  const terms = [...filter.matchAll(ENVIRONMENT_TERM)];
  return (
    listOf(
      terms.map(([, name, version = '']) => `${name} ${version.replace(/(\.0){1,2}$/, '')}`),
      3,
      'or',
    ) || undefined
  );
}

/** What a requirement asks for: `com.acme.api [1,2)`. */
export function targetOf(requirement: Requirement): string {
  const { namespace, name, filter } = requirement;
  const filterText = filter?.toString() ?? '';
  const parts = isWiringNamespace(namespace) ? [name, rangeOf(requirement), filterText] : [namespace, filterText];
  const environments = namespace === Namespace.EXECUTION_ENVIRONMENT ? environmentsOf(filterText) : undefined;
  return environments ?? parts.filter(Boolean).join(' ');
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
