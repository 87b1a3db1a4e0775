import { Filter, Namespace, Version, VersionRange } from '../../../api';
import { type Clause, splitList } from './clauses';
import { refuse } from './header-reader';

export const ECLIPSE_PLATFORM = 'eclipse.platform';

export const isPlatformNamespace = (namespace: string): boolean =>
  namespace === Namespace.NATIVE || namespace === ECLIPSE_PLATFORM;

/** Joins filters under `&` or `|`. */
export const combine = (op: '&' | '|', terms: readonly string[]): string =>
  terms.length === 1 ? terms.join('') : `(${op}${terms.join('')})`;

/** `CDC-1.0/Foundation-1.0` asks for the environment `CDC/Foundation` in version 1.0 (Core 3.4.1). */
function oneEnvironment(text: string): string {
  const halves = text.split(/\/(.*)/s, 2).map((half) => {
    const dash = half.lastIndexOf('-');
    const version = dash > 0 && dash < half.length - 1 ? Version.tryParse(half.slice(dash + 1)) : undefined;
    return { name: version ? half.slice(0, dash) : half, version };
  });
  const [version, other] = halves.flatMap((half) => half.version ?? []);
  if (other && !other.equals(version)) return `(osgi.ee=${Filter.escape(text)})`;
  const name = halves.map((half) => (half.name === 'J2SE' ? 'JavaSE' : half.name)).join('/');
  return combine('&', [`(osgi.ee=${Filter.escape(name)})`, ...(version ? [`(version=${version})`] : [])]);
}

/** Bundle-RequiredExecutionEnvironment as a filter on `osgi.ee`. It is a plain list, not one of clauses. */
export function environmentFilter(header: string | undefined): string | undefined {
  const names = splitList(header);
  return names.length === 0 ? undefined : combine('|', names.map(oneEnvironment));
}

const loosely = (attribute: string) => (value: string) => `(osgi.native.${attribute}~=${Filter.escape(value)})`;

const NATIVE_TERMS: Readonly<Record<string, (value: string) => string>> = {
  osname: loosely('osname'),
  processor: loosely('processor'),
  osversion: (value) => VersionRange.parse(value).toFilterString('osgi.native.osversion'),
  language: loosely('language'),
  'selection-filter': (value) => Filter.parse(value).toString(),
};

/** The values of a repeated parameter are alternatives. */
function oneNativeClause({ attributes, repeated }: Clause): string {
  const terms = Object.entries(NATIVE_TERMS).flatMap(([name, term]) => {
    const last = attributes[name];
    if (last === undefined) return [];
    const values = [...repeated.filter((repeat) => repeat.name === name).map(({ earlier }) => earlier), last];
    if (values.includes('')) refuse(`${name} is empty.`, 'Give it a value, or remove it.');
    return [combine('|', values.map(term))];
  });
  return terms.length === 0 ? '(osgi.native.osname=*)' : combine('&', terms);
}

/** Bundle-NativeCode as the directives of a requirement on `osgi.native` (Core 3.10). A closing `*` makes it optional. */
export function nativeDirectives(clauses: readonly Clause[]): Record<string, string> {
  const optional = clauses.at(-1)?.paths[0] === '*';
  const libraries = optional ? clauses.slice(0, -1) : clauses;
  if (libraries.length === 0) refuse('it names no library.', 'Put a library before the *, or remove the header.');
  return { filter: combine('|', libraries.map(oneNativeClause)), ...(optional && { resolution: 'optional' }) };
}
