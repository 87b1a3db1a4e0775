import { readFileSync, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { HeaderMap } from '../module/headers';
import { MANIFEST_PATH, parseManifest } from '../module/manifest';
import { localizationBase, MAX_LOCALIZATION_BYTES } from '../properties-file';
import { decodeText, otherCodePageAt } from '../text';
import type { Artifact, BundleContent } from './artifact';
import { type ByteSource, fileSource, memorySource } from './byte-source';
import { contentOf, looseEntries, type LooseFile, PACKAGE_JSON, rooted } from './entries';
import { inFile, manifestError, readError } from './errors';
import { folderContent, isToolingPath } from './folder';
import { checkArchiveSize, type EntryBudget } from './limits';
import { openOrigin, zipContent } from './origin';
import type { Packed } from './packed';
import { readEach, repack } from './repack';
import { hasZipEnd } from './zip';

export type ArtifactSource =
  | { readonly name: string; readonly bytes: Uint8Array }
  | { readonly name: string; readonly files: readonly LooseFile[] }
  | { readonly path: string; readonly reference?: boolean };

/** `zip` and `folder` can be read in place; the rest are held in memory. */
interface Opened {
  readonly kind: 'zip' | 'folder' | 'loose';
  readonly content: BundleContent;
  readonly packed?: ReadonlyMap<string, Packed>;
}

const FORMS = 'Give a .jar or .zip with META-INF/MANIFEST.MF, a .tgz from npm pack, or a folder that is a bundle.';

function looksLikeManifest(name: string, head: Buffer): boolean {
  const text = decodeText(head);
  return /\.mf$/i.test(name) || (/^\s*[\w-]+\s*:/.test(text) && /^(Manifest-Version|Bundle-\w+)\s*:/im.test(text));
}

async function openFile(name: string, source: ByteSource): Promise<Opened> {
  if (source.size === 0) throw readError('The file is empty.', 'Download, copy or build it again.');
  checkArchiveSize(source.size);
  const head = source.slice(0, 4096);
  const magic = head.toString('latin1', 0, 262);
  if (magic.startsWith('PK')) return { kind: 'zip', content: zipContent(source) };
  if (magic.startsWith('\x1f\x8b') || (magic.slice(257) === 'ustar' && magic.includes('\0'))) {
    const { readTarball } = await import('./tarball');
    return { kind: 'loose', ...(await readTarball(source.slice(0, source.size))) };
  }
  if (hasZipEnd(source)) return { kind: 'zip', content: zipContent(source) };
  if (looksLikeManifest(name, source.size > head.length ? source.slice(0, 1 << 20) : head)) {
    const bytes = source.slice(0, source.size);
    return { kind: 'loose', content: contentOf(looseEntries([{ path: MANIFEST_PATH, bytes }])) };
  }
  if (/^\s*<(!doctype|html)/i.test(magic)) {
    throw readError('It is a web page, not an archive.', 'Download it again from a link to the file itself.');
  }
  throw readError('It is not an archive or a manifest.', name === PACKAGE_JSON ? 'Give its folder instead.' : FORMS);
}

function openFiles(files: readonly LooseFile[]): Opened {
  const entries = [...rooted(looseEntries(files.filter(({ path }) => !isToolingPath(path))))];
  return { kind: 'loose', content: contentOf(new Map(entries.filter(([path]) => !isToolingPath(path)))) };
}

/** With `whole`, an archive is read once, so that what is checked is what is stored. */
async function openPath(path: string, whole: boolean): Promise<Opened & { bytes?: Uint8Array }> {
  const stats = statSync(path);
  if (stats.isDirectory()) return { kind: 'folder', content: folderContent(path) };
  if (!stats.isFile()) throw readError('It is neither a file nor a folder.', FORMS);
  if (!whole) return openFile(basename(path), fileSource(path, stats.size));
  checkArchiveSize(stats.size);
  return openBytes(basename(path), readFileSync(path));
}

async function openBytes(name: string, bytes: Uint8Array): Promise<Opened & { bytes: Uint8Array }> {
  return { ...(await openFile(name, memorySource(bytes))), bytes };
}

async function describe(content: BundleContent): Promise<Pick<Artifact, 'form' | 'headers'>> {
  const manifest = content.read(MANIFEST_PATH);
  if (manifest) return { form: 'osgi', headers: parseManifest(manifest).main };
  const packageJson = content.read(PACKAGE_JSON);
  if (!packageJson) throw manifestError(`It is no bundle: it has neither ${MANIFEST_PATH} nor ${PACKAGE_JSON}.`, FORMS);
  const { npmHeaders } = await import('./npm-headers');
  return { form: 'npm', headers: npmHeaders(packageJson, content) };
}

const isLocalization = (headers: HeaderMap, path: string): boolean =>
  path.endsWith('.properties') && path.startsWith(localizationBase(headers));

function withLocalizationWarnings(artifact: Artifact): Artifact {
  const { headers, content } = artifact;
  if (![...headers].some(([, value]) => value.startsWith('%'))) return artifact;
  const warnings = content.paths().flatMap((path) => {
    const bytes = isLocalization(headers, path) && content.read(path);
    const line = bytes && otherCodePageAt(bytes);
    return line
      ? `${path}: line ${line} is neither UTF-8 nor in the Western code page, and is garbled. Save it as UTF-8.`
      : [];
  });
  return warnings.length > 0
    ? { ...artifact, headers: new HeaderMap(headers, [...headers.warnings, ...warnings]) }
    : artifact;
}

function checkLocalization(headers: HeaderMap, path: string, size: number): void {
  if (size <= MAX_LOCALIZATION_BYTES || !isLocalization(headers, path)) return;
  const problem = `The localization ${path} is larger than ${MAX_LOCALIZATION_BYTES >> 20} MB.`;
  throw readError(problem, 'Keep only the texts of headers in it.');
}

async function read(source: ArtifactSource, shared?: EntryBudget): Promise<Artifact> {
  const reference = 'path' in source && source.reference ? resolve(source.path) : undefined;
  const opened: Opened & { bytes?: Uint8Array } =
    'path' in source
      ? await openPath(source.path, reference === undefined)
      : 'bytes' in source
        ? await openBytes(source.name, source.bytes)
        : openFiles(source.files);
  const { kind, content, bytes, packed } = opened;
  const described = await describe(content);
  const check = (path: string, size: number): void => {
    checkLocalization(described.headers, path, size);
    shared?.grow(path, size);
  };
  if (kind === 'zip') await readEach(content, check);
  if (reference !== undefined && kind !== 'loose') {
    // Listing a folder checks its links and its size.
    content.paths();
    return { ...described, content: openOrigin({ path: reference }), origin: { path: reference } };
  }
  if (kind === 'zip' && bytes) return { ...described, content, origin: { archive: bytes } };
  const origin = { archive: await repack(content, check, packed) };
  return { ...described, content: openOrigin(origin), origin };
}

/**
 * Reads and checks all of a bundle, whose form it tells by content. Throws a READ_ERROR or MANIFEST_ERROR that names
 * the file. A tarball or a bare manifest cannot be read in place, so it is copied even for a `reference`.
 * Bundles that arrive in one archive also spend from a `shared` budget, or nesting would multiply the limit.
 */
export async function readArtifact(source: ArtifactSource, shared?: EntryBudget): Promise<Artifact> {
  try {
    return withLocalizationWarnings(await read(source, shared));
  } catch (error) {
    throw inFile('path' in source ? basename(resolve(source.path)) : source.name, error);
  }
}

/** Reads no more of an archive than its table of contents and its manifest. */
export async function readHeaders(
  path: string,
): Promise<{ readonly headers: HeaderMap } & Pick<BundleContent, 'has' | 'paths'>> {
  try {
    const { content } = await openPath(path, false);
    return { headers: (await describe(content)).headers, has: content.has, paths: content.paths };
  } catch (error) {
    throw inFile(basename(resolve(path)), error);
  }
}
