import parseVersion from 'semver/functions/parse.js';
import validRange from 'semver/ranges/valid.js';
import { type Clause, parseClauses, quote } from '../module/clauses';
import { checkNpmRangeLength, inHeader } from '../module/header-reader';
import { HeaderMap } from '../module/headers';
import { decodeText, refuseOtherCodePages } from '../text';
import type { BundleContent } from './artifact';
import { manifestError } from './errors';
import { faultyJsonLine, isRecord, JSON_REMEDY } from './json';

type Json = Record<string, unknown>;
/** The parameters of each package in a header. A key holds its sign, as in `version=` and `uses:=`. */
type Packages = Map<string, Record<string, string>>;

const PACKAGE_NAME = /^(@[\w.~-]+\/)?[\w~-][\w.~-]*$/;

const recordOf = (value: unknown): Json => (isRecord(value) ? value : {});

function parsePackageJson(bytes: Uint8Array): Json {
  inHeader('package.json', () => refuseOtherCodePages(bytes));
  const text = decodeText(bytes);
  try {
    return recordOf(JSON.parse(text));
  } catch {
    throw manifestError(`package.json is not valid JSON at line ${faultyJsonLine(text)}.`, JSON_REMEDY);
  }
}

function checkName(name: unknown, what: string): string {
  if (typeof name === 'string' && PACKAGE_NAME.test(name)) return name;
  throw manifestError(
    name === undefined
      ? 'package.json has no "name".'
      : `package.json has an invalid ${what}: ${JSON.stringify(name)}.`,
    'Give a name such as "greeter" or "@acme/greeter".',
  );
}

/** A pre-release becomes the qualifier, though OSGi ranks that above the release. npm's ranges use `semver`. */
function versionsOf(given: unknown = '0.0.0'): { osgi: string; semver: string } {
  const parsed = typeof given === 'string' ? parseVersion(given, { loose: true }) : null;
  if (!parsed) {
    throw manifestError(
      `package.json has an invalid "version": ${JSON.stringify(given)}.`,
      'Write three numbers, such as "1.2.0" or "1.2.0-beta.1".',
    );
  }
  const qualifier = parsed.prerelease.length > 0 ? [parsed.prerelease.join('_')] : [];
  return { osgi: [parsed.major, parsed.minor, parsed.patch, ...qualifier].join('.'), semver: parsed.version };
}

/** A tag, URL, path or bare `workspace:` says where npm fetches a package, not which versions suit: any will do. */
function readDependency(key: string, spec: unknown): { name: string; range: string | undefined } {
  if (typeof spec !== 'string') {
    throw manifestError(`package.json gives no version range for ${key}.`, 'Write one in quotes, such as "^1.2.0".');
  }
  const alias = /^npm:(@?[^@]+)(?:@(.*))?$/.exec(spec);
  const text = (alias ? (alias[2] ?? '') : spec.replace(/^workspace:([~^]$)?|^.*#semver:/, '')).trim();
  inHeader(`package.json, ${key}`, () => checkNpmRangeLength(text));
  const range = validRange(text) === null ? validRange(text, { loose: true }) : text;
  if (range === null && !/[:/]|^[a-z][\w.-]*$/i.test(text)) {
    throw manifestError(`package.json has an invalid range for ${key}: "${spec}".`, 'Write a range such as "^1.2.0".');
  }
  const any = range === null || validRange(range) === '*';
  return { name: checkName(alias?.[1] ?? key, 'dependency'), range: any ? undefined : range };
}

function importsOf(json: Json, content: BundleContent): Packages {
  const [peers, plain, optional] = [json.peerDependencies, json.dependencies, json.optionalDependencies].map(recordOf);
  const isOptional = (key: string): boolean =>
    optional?.[key] !== undefined ||
    // Type declarations hold no code.
    key.startsWith('@types/') ||
    (plain?.[key] === undefined && recordOf(recordOf(json.peerDependenciesMeta)[key]).optional === true);
  const imports: Packages = new Map();
  for (const [key, spec] of Object.entries({ ...peers, ...plain, ...optional })) {
    const { name, range } = readDependency(key, spec);
    if (name === 'mortise' || name === json.name || content.has(`node_modules/${key}/package.json`)) continue;
    if (imports.has(name)) {
      throw manifestError(
        `package.json depends on ${name} twice, through an alias, but a bundle sees one version of a package.`,
        'Keep one of the two, or list one in "bundleDependencies".',
      );
    }
    imports.set(name, {
      ...(range !== undefined && { 'semver:=': range }),
      ...(name !== key && { 'alias:=': key }),
      ...(isOptional(key) && { 'resolution:=': 'optional' }),
    });
  }
  return imports;
}

function parametersOf({ attributes, directives, types }: Clause): Record<string, string> {
  return Object.fromEntries([
    ...Object.entries(attributes).map(([key, value]) => [`${key}${types[key] ? `:${types[key]}` : ''}=`, value]),
    ...Object.entries(directives).map(([key, value]) => [`${key}:=`, value]),
  ]) as Record<string, string>;
}

/** What the author writes of a package adds to, or replaces, each parameter that was derived for it. */
function merged(header: string, derived: Packages, written: HeaderMap): [string, string] {
  const own = inHeader(header, () => parseClauses(written.get(header) ?? '')).flatMap((clause) =>
    clause.paths.map((name) => [name, { ...derived.get(name), ...parametersOf(clause) }] as const),
  );
  const named = new Set(own.map(([name]) => name));
  const all = [...[...derived].filter(([name]) => !named.has(name)), ...own];
  const clauses = all.map(([name, parameters]) =>
    [name, ...Object.entries(parameters).map(([key, value]) => key + quote(value))].join(';'),
  );
  return [header, clauses.join(',')];
}

function writtenHeaders(osgi: unknown = {}): HeaderMap {
  const remedy = 'Write it like "osgi": { "Bundle-Activator": "index.js" }.';
  if (!isRecord(osgi)) throw manifestError('The "osgi" key of package.json is not an object.', remedy);
  return new HeaderMap(
    Object.entries(osgi).map(([name, value]) => {
      const items: unknown[] = [value].flat();
      if (!/^\w[\w.-]*$/.test(name) || items.some((item) => typeof item === 'object')) {
        throw manifestError(`"${name}" in the "osgi" key of package.json is not a header with a text value.`, remedy);
      }
      return [name, items.join(',')];
    }),
  );
}

function descriptiveHeaders(json: Json): [string, string][] {
  const texts = {
    'Bundle-Description': json.description,
    'Bundle-Vendor': recordOf(json.author).name ?? json.author,
    'Bundle-License': recordOf(json.license).type ?? json.license,
    'Bundle-DocURL': json.homepage,
  };
  return Object.entries(texts).flatMap(([name, text]) =>
    typeof text === 'string' ? [[name, text.replace(/\s+/g, ' ').trim()]] : [],
  );
}

/** Translates a package.json into manifest headers. */
export function npmHeaders(bytes: Uint8Array, content: BundleContent): HeaderMap {
  const json = parsePackageJson(bytes);
  const name = checkName(json.name, '"name"');
  const version = versionsOf(json.version);
  const written = writtenHeaders(json.osgi);
  const imports = importsOf(json, content);
  // A peer's objects pass through the package's API, so its users must see the same copy.
  const uses = Object.keys(recordOf(json.peerDependencies)).filter((peer) => imports.has(peer));
  const exported = {
    'version=': version.osgi,
    'semver:=': version.semver,
    ...(uses.length > 0 && { 'uses:=': uses.join(',') }),
  };
  const headers = new HeaderMap([
    ['Manifest-Version', '1.0'],
    ['Bundle-ManifestVersion', '2'],
    ['Bundle-SymbolicName', name],
    ['Bundle-Version', version.osgi],
    ...descriptiveHeaders(json),
    ...written,
    merged('Export-Package', new Map([[name, exported]]), written),
    merged('Import-Package', imports, written),
  ]);
  return new HeaderMap([...headers].filter(([, value]) => value !== ''));
}
