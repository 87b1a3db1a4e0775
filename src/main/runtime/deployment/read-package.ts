// Reads a deployment package (Compendium 114.3), and checks all that does not depend on what is installed.
import { createHash } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { BundleException, DeploymentException, type VersionRange } from '../../../api';
import { messageOf, remedyOf } from '../../../api/errors';
import { type Artifact, readArtifact } from '../../kernel/content';
import { memorySource } from '../../kernel/content/byte-source';
import { contentOf, type Entries, isManifestPath, rooted } from '../../kernel/content/entries';
import { checkArchiveSize, EntryBudget } from '../../kernel/content/limits';
import { hasZipEnd, zipEntries } from '../../kernel/content/zip';
import { buildRevision } from '../../kernel/module/build-revision';
import { MANIFEST_PATH } from '../../kernel/module/manifest';
import { verify } from '../../kernel/security/credentials';
import { type Signer, verifySignatures } from '../../kernel/security/signing';
import { asRefusal, refusal } from '../../services/deployment/failures';
import type { PackageRecord, Resource, Section } from '../../store/deployment-records';
import {
  type BundleSection,
  bundleTitle,
  Header,
  isBundle,
  isLocalization,
  isMetadata,
  isSignature,
  type PackageManifest,
  readPackageManifest,
} from './manifest';

/** A package that has been read. A section without a digest is one that a fix package leaves out. */
export interface Parcel extends PackageRecord<Section | Resource> {
  readonly fixPack?: VersionRange;
  /** By digest. */
  readonly content: ReadonlyMap<string, Uint8Array>;
}

const PARTS = ['the manifest', 'a signature', 'a localization', 'a bundle', 'a resource'];
const ORDER = 'Pack it in this order: manifest, signatures, localization, bundles, other resources.';

export const digestOf = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');
export const isCarried = (section: Section | Resource): section is Resource => 'sha256' in section;

function listFiles(bytes: Uint8Array): Entries {
  const source = memorySource(bytes);
  checkArchiveSize(bytes.length);
  if (source.slice(0, 2).toString() !== 'PK' && !hasZipEnd(source)) {
    const problem = bytes.length === 0 ? 'The file is empty.' : 'The file is not a JAR archive.';
    throw refusal('NOT_A_JAR', problem, 'Give a .dp file, as "mortise pack" or an export makes it.');
  }
  const files = [...zipEntries(source)].filter(([, read]) => read);
  return new Map(files.map(([path, read]) => [isManifestPath(path) ? MANIFEST_PATH : path, read]));
}

/** Whoever zipped a package with its folder had no say in the order, so the manifest's stands in for it. */
function unwrapped(files: Entries): Entries {
  const inside = rooted(files);
  const bytes = inside.get(MANIFEST_PATH) === files.get(MANIFEST_PATH) ? undefined : inside.get(MANIFEST_PATH)?.();
  if (!bytes) return files;
  const { headers, sections } = readPackageManifest(bytes);
  const paths = [...inside.keys()];
  const order = [
    MANIFEST_PATH,
    ...paths.filter(isSignature),
    ...paths.filter((path) => isLocalization(headers, path)),
    ...[...sections.filter(isBundle), ...sections].map(({ path }) => path).filter((path) => inside.has(path)),
    ...paths,
  ];
  return new Map(order.map((path) => [path, inside.get(path)]));
}

function checkOrder(paths: Iterable<string>, { headers, sections }: PackageManifest): void {
  const listed = new Map(sections.map((section) => [section.path, section]));
  const rankOf = (path: string): number | undefined => {
    if (path === MANIFEST_PATH) return 0;
    if (isSignature(path)) return 1;
    if (isLocalization(headers, path)) return 2;
    const section = listed.get(path);
    if (section) return section.bundle ? 3 : 4;
    if (isMetadata(path)) return undefined;
    throw refusal('MISSING_HEADER', `The manifest has no Name section for ${path}.`, 'Add one, or remove the file.');
  };
  let last: { path: string; rank: number } | undefined;
  for (const path of paths) {
    const rank = rankOf(path) ?? last?.rank ?? 1;
    if (last && rank < last.rank)
      throw refusal('ORDER_ERROR', `${path}, ${PARTS[rank]}, comes after ${last.path}.`, ORDER);
    last = { path, rank };
  }
}

function checkPresence({ sections, fixPack }: PackageManifest, files: Entries): void {
  for (const { path, bundle, missing } of sections) {
    if (missing && files.has(path))
      throw refusal(
        'BAD_HEADER',
        `${path} is marked as missing, but is there.`,
        `Remove its ${Header.MISSING} header.`,
      );
    if (missing || files.has(path)) continue;
    throw refusal(
      bundle ? (fixPack ? 'MISSING_BUNDLE' : 'BAD_HEADER') : 'MISSING_RESOURCE',
      `The manifest lists ${path}, which is not in the package.`,
      fixPack ? `Add the file, or mark its section with "${Header.MISSING}: true".` : 'Add the file.',
    );
  }
}

async function signersOf(files: Entries): Promise<Signer[]> {
  try {
    return await verifySignatures(contentOf(files));
  } catch (error) {
    if (!(error instanceof BundleException) || error.type !== 'SECURITY_ERROR') throw error;
    throw refusal('SIGNING_ERROR', error.message.replace("bundle's", "package's"), error.remedy, error);
  }
}

/** Reads a bundle of a package, and verifies its own signatures. */
export async function openBundle(name: string, bytes: Uint8Array, budget?: EntryBudget): Promise<Artifact> {
  try {
    return await verify(await readArtifact({ name, bytes }, budget), name);
  } catch (error) {
    const isForged = error instanceof BundleException && error.type === 'SECURITY_ERROR';
    throw asRefusal(error, isForged ? 'SIGNING_ERROR' : 'OTHER_ERROR');
  }
}

export function identityIn({ headers }: Artifact, path: string): { symbolicName: string; version: string } {
  try {
    const { symbolicName, version } = buildRevision(1, headers);
    if (symbolicName !== undefined) return { symbolicName, version: version.toString() };
  } catch (error) {
    throw refusal('OTHER_ERROR', `${path}: ${messageOf(error)}`, remedyOf(error), error);
  }
  throw refusal('BUNDLE_NAME_ERROR', `${path} has no ${Header.BUNDLE_NAME}.`, 'Use the OSGi build of this library.');
}

async function checkBundle(section: BundleSection, bytes: Uint8Array, budget: EntryBudget): Promise<void> {
  const { path, bundle } = section;
  const { symbolicName, version } = identityIn(await openBundle(path, bytes, budget), path);
  if (symbolicName === bundle.symbolicName && version === bundle.version) return;
  throw refusal(
    symbolicName === bundle.symbolicName ? 'OTHER_ERROR' : 'BUNDLE_NAME_ERROR',
    `${path} is ${symbolicName} ${version}, but the package's manifest says ${bundleTitle(section)}.`,
    'Make its Name section agree with the bundle.',
  );
}

/** In the archive's order. What a fix package leaves out keeps its place in the manifest. */
function inOrder({ sections }: PackageManifest, paths: readonly string[]): Section[] {
  const places = new Map(paths.map((path, index) => [path, index]));
  const ordered = (group: typeof sections): Section[] => {
    const carried = group.filter(({ missing }) => !missing);
    carried.sort((a, b) => (places.get(a.path) ?? 0) - (places.get(b.path) ?? 0));
    return group.map((one) => (one.missing ? one : (carried.shift() ?? one))).map(({ missing, ...section }) => section);
  };
  return [...ordered(sections.filter(isBundle)), ...ordered(sections.filter(({ bundle }) => !bundle))];
}

async function read(bytes: Uint8Array): Promise<Parcel> {
  const files = unwrapped(listFiles(bytes));
  const manifestBytes = files.get(MANIFEST_PATH)?.();
  if (!manifestBytes) throw refusal('MISSING_HEADER', `The archive has no ${MANIFEST_PATH}.`, ORDER);
  const manifest = readPackageManifest(manifestBytes);
  const { name, version, headers, fixPack } = manifest;
  const paths = [...files.keys()];
  const signers = await signersOf(files);
  checkOrder(paths, manifest);
  checkPresence(manifest, files);

  const content = new Map<string, Uint8Array>();
  const keep = (file: Uint8Array = new Uint8Array()): string => {
    const sha256 = digestOf(file);
    content.set(sha256, file);
    return sha256;
  };
  const budget = new EntryBudget('With the bundles before it, it');
  const resources: (Section | Resource)[] = [];
  for (const section of inOrder(manifest, paths)) {
    const file = files.get(section.path)?.();
    if (file && isBundle(section)) await checkBundle(section, file, budget);
    resources.push(file ? { ...section, sha256: keep(file), size: file.length } : section);
    await nextTurn();
  }
  const localization = Object.fromEntries(
    paths.filter((path) => isLocalization(headers, path)).map((path) => [path, keep(files.get(path)?.())]),
  );
  return { name, version, headers: [...headers], resources, localization, signers, fixPack, content };
}

/** Throws a DeploymentException, whose message starts with `fileName` if that is given. */
export async function readPackage(bytes: Uint8Array, fileName?: string): Promise<Parcel> {
  try {
    return await read(bytes);
  } catch (error) {
    const refused = asRefusal(error, 'NOT_A_JAR');
    if (fileName === undefined) throw refused;
    const { code, message, remedy, cause } = refused;
    throw new DeploymentException(code, `${fileName}: ${message}`, { remedy, cause });
  }
}
