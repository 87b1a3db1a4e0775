// The manifest of a deployment package (Compendium 114.3.4).
import { Version, VersionRange } from '../../../api';
import { messageOf } from '../../../api/errors';
import { parseClauses } from '../../kernel/module/clauses';
import type { HeaderMap } from '../../kernel/module/headers';
import { parseManifest } from '../../kernel/module/manifest';
import { asRefusal, refusal } from '../../services/deployment/failures';
import type { PackageRecord, Section } from '../../store/deployment-records';

export const Header = Object.freeze({
  SYMBOLIC_NAME: 'DeploymentPackage-SymbolicName',
  VERSION: 'DeploymentPackage-Version',
  FIX_PACK: 'DeploymentPackage-FixPack',
  NAME: 'DeploymentPackage-Name',
  DESCRIPTION: 'DeploymentPackage-Description',
  ICON: 'DeploymentPackage-Icon',
  MISSING: 'DeploymentPackage-Missing',
  CUSTOMIZER: 'DeploymentPackage-Customizer',
  PROCESSOR: 'Resource-Processor',
  BUNDLE_NAME: 'Bundle-SymbolicName',
  BUNDLE_VERSION: 'Bundle-Version',
});

const MAX_RESOURCES = 10_000;
const SYMBOLIC_NAME = /^[\w-]{1,255}(\.[\w-]{1,255}){0,63}$/;
const SIGNATURE = /^META-INF\/(?:[^/]*\.(?:SF|RSA|DSA|EC)|SIG-[^/]*)$/i;

export type BundleSection<R extends Section = Section> = R & Required<Pick<Section, 'bundle'>>;

export interface PackageManifest {
  readonly name: string;
  readonly version: string;
  readonly headers: HeaderMap;
  readonly fixPack: VersionRange | undefined;
  readonly sections: readonly (Section & { readonly missing: boolean })[];
}

export const isBundle = <R extends Section>(section: R): section is BundleSection<R> => section.bundle !== undefined;
export const isSignature = (path: string): boolean => SIGNATURE.test(path);
export const isMetadata = (path: string): boolean => /^META-INF\//i.test(path);
export const locationOf = (symbolicName: string): string => `osgi-dp:${symbolicName}`;
export const titleOf = ({ name, version }: Pick<PackageRecord, 'name' | 'version'>): string => `${name} ${version}`;
export const bundleTitle = ({ bundle }: BundleSection): string => `${bundle.symbolicName} ${bundle.version}`;

export const bundlesOf = <R extends Section>(record: PackageRecord<R> | undefined): BundleSection<R>[] =>
  record?.resources.filter(isBundle) ?? [];

export function isLocalization(headers: HeaderMap, path: string): boolean {
  const base = (headers.get('Bundle-Localization') || 'OSGI-INF/l10n/bundle').replace(/^\//, '');
  return path.startsWith(base) && /^(_[\w-]+)?\.properties$/.test(path.slice(base.length));
}

export function checkPath(path: string): void {
  if (path.split('/').every((segment) => /^[\w.-]+$/.test(segment) && !/^\.\.?$/.test(segment))) return;
  throw refusal(
    'BAD_HEADER',
    `${JSON.stringify(path)} is not a valid path in a deployment package.`,
    'Rename it, using only ASCII letters, digits, "_", "." and "-" between the slashes.',
  );
}

/** Reads the headers of one section, and names it when they are wrong. */
class Fields {
  constructor(
    private readonly headers: HeaderMap,
    private readonly where: string,
  ) {}

  optional<T>(name: string, parse: (text: string) => T): T | undefined {
    const text = this.headers.get(name);
    try {
      return text === undefined ? undefined : parse(text);
    } catch (cause) {
      const message = `${name} in ${this.where} is wrong: ${messageOf(cause)}`;
      throw refusal('BAD_HEADER', message, 'Correct the header, and pack the package again.', cause);
    }
  }

  required<T>(name: string, parse: (text: string) => T): T {
    const value = this.headers.get(name) ? this.optional(name, parse) : undefined;
    if (value !== undefined) return value;
    const remedy =
      name === Header.SYMBOLIC_NAME && this.headers.get(Header.BUNDLE_NAME)
        ? 'This is a bundle: install it as one.'
        : 'Add the header, and pack the package again.';
    throw refusal('MISSING_HEADER', `There is no ${name} in ${this.where}.`, remedy);
  }
}

function flag(text: string): boolean {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  throw new Error(`${JSON.stringify(text)} is neither true nor false.`);
}

function parameterless(text: string): string {
  const [clause, other] = parseClauses(text);
  if (!other && clause?.paths.length === 1 && clause.paths[0]) return clause.paths[0];
  throw new Error(`${JSON.stringify(text)} is not one name.`);
}

function packageName(text: string): string {
  const name = parameterless(text);
  if (SYMBOLIC_NAME.test(name)) return name;
  throw new Error(`${JSON.stringify(name)} is not a symbolic name such as com.acme.app.`);
}

const unquoted = (text: string): string => text.replace(/^"(.*)"$/, '$1');
const version = (text: string): string => Version.parse(unquoted(text)).toString();

function readSection(path: string, headers: HeaderMap, isFixPack: boolean): PackageManifest['sections'][number] {
  checkPath(path);
  const fields = new Fields(headers, `the section of ${path}`);
  const missing = fields.optional(Header.MISSING, flag) ?? false;
  const customizer = fields.optional(Header.CUSTOMIZER, flag) ?? false;
  if (missing && !isFixPack) {
    const message = `${path} is marked as missing, but this is not a fix package.`;
    throw refusal('BAD_HEADER', message, `Add the file, or a ${Header.FIX_PACK} header.`);
  }
  const section = { path, headers: [...headers], missing };
  if (!customizer && !headers.get(Header.BUNDLE_NAME) && !headers.get(Header.BUNDLE_VERSION))
    return { ...section, processor: headers.get(Header.PROCESSOR) || undefined };
  const symbolicName = fields.required(Header.BUNDLE_NAME, parameterless);
  return { ...section, bundle: { symbolicName, version: fields.required(Header.BUNDLE_VERSION, version), customizer } };
}

function refuseTwins(sections: readonly Section[]): void {
  for (const [name, [first, second]] of Map.groupBy(sections.filter(isBundle), ({ bundle }) => bundle.symbolicName)) {
    if (!second) continue;
    const message = `${first?.path} and ${second.path} are both the bundle ${name}.`;
    throw refusal('BAD_HEADER', message, 'A package holds one version of a bundle. Remove the other.');
  }
}

function read(bytes: Uint8Array): PackageManifest {
  const { main: headers, sections: all } = parseManifest(bytes);
  const fields = new Fields(headers, 'the manifest');
  const name = fields.required(Header.SYMBOLIC_NAME, packageName);
  const identity = { name, version: fields.required(Header.VERSION, version) };
  const fixPack = fields.optional(Header.FIX_PACK, (text) => VersionRange.parse(unquoted(text)));
  if (all.size > MAX_RESOURCES)
    throw refusal('OTHER_ERROR', `The package lists more than ${MAX_RESOURCES} files.`, 'Split it into several.');
  // Signing gives every file a section, also those that are no resources.
  const isResource = ([path, own]: [string, HeaderMap]): boolean =>
    [Header.PROCESSOR, Header.BUNDLE_NAME].some((header) => own.get(header)) ||
    !(path.endsWith('/') || isMetadata(path) || isLocalization(headers, path));
  const sections = [...all].filter(isResource).map(([path, own]) => readSection(path, own, fixPack !== undefined));
  refuseTwins(sections);
  return { ...identity, headers, fixPack, sections };
}

export function readPackageManifest(bytes: Uint8Array): PackageManifest {
  try {
    return read(bytes);
  } catch (error) {
    throw asRefusal(error, 'BAD_HEADER');
  }
}
