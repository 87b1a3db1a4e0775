// Builds a bundle's folder into a JAR.
import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { contentOf, PACKAGE_JSON } from '../kernel/content/entries';
import { inFile } from '../kernel/content/errors';
import { statIfThere } from '../kernel/content/folder';
import { repack } from '../kernel/content/repack';
import { buildRevision } from '../kernel/module/build-revision';
import type { HeaderMap } from '../kernel/module/headers';
import { MANIFEST_PATH, writeManifest } from '../kernel/module/manifest';
import type { Revision } from '../kernel/module/revision';
import { enclosingFolders, folderOf } from '../kernel/sandbox/files';
import { LOCAL_PERMISSIONS_PATH } from '../kernel/security/policy-files';
import { Analyses } from './analyses';
import { compileProject } from './compile';
import { Contents } from './contents';
import { buildError, type Finding, sorted } from './findings';
import { clauseText, HeaderWriter, packedJson } from './headers';
import { Linker } from './link';
import { reviewPermissions } from './needs';
import { Project, SCRIPT } from './project';
import { review } from './review';
import { sandboxOffer } from './sandbox-offer';

export interface Packed {
  readonly symbolicName: string;
  readonly version: string;
  /** It has no version in it, so that each build replaces the last. */
  readonly fileName: string;
  readonly bytes: Uint8Array;
  /** Clauses, as in the manifest. */
  readonly imports: readonly string[];
  readonly exports: readonly string[];
  /** The npm packages inside it, as `name@version`. */
  readonly inside: readonly string[];
  readonly warnings: readonly Finding[];
}

/** Refuses what a runtime would. */
function validate(project: Project, headers: HeaderMap): Revision & { symbolicName: string } {
  let revision;
  try {
    // Not as bundle 0, whose requirements are not read.
    revision = buildRevision(1, headers);
  } catch (error) {
    throw inFile(project.headerFile, error);
  }
  const { symbolicName } = revision;
  if (symbolicName !== undefined) return { ...revision, symbolicName };
  throw buildError(project.folder, [
    { file: project.headerFile, message: 'Add a line such as Bundle-SymbolicName: com.acme.greeter.' },
  ]);
}

/** Of a package that was taken in: what is imported, what says how to load that, and its licence. */
function placesToPack(project: Project, contents: Contents, reached: ReadonlySet<string>): Set<string> {
  const own = [...contents.own].filter(([, { source }]) => project.carries(source)).map(([place]) => place);
  const scopes = [...reached].flatMap((place) =>
    enclosingFolders(folderOf(place)).map((folder) => folder + PACKAGE_JSON),
  );
  const notices = [...contents.packages.keys()].flatMap((folder) =>
    contents.placesIn(folder).filter((place) => /^(licen[cs]e|notice|copying)[^/]*$/i.test(place.slice(folder.length))),
  );
  return new Set([...own, ...reached, ...scopes, ...notices]);
}

function archive(manifest: Uint8Array, contents: Contents, places: Iterable<string>): Promise<Uint8Array> {
  const files = new Map<string, () => Uint8Array>();
  for (const place of places) {
    const { bytes, map } = contents.entry(place) ?? {};
    if (bytes && !files.has(place)) files.set(place, () => bytes);
    if (map) files.set(`${place}.map`, () => map);
  }
  // Java's stream reader looks for the manifest at the start.
  const paths = [MANIFEST_PATH, ...[...files.keys()].sort()];
  return repack({ ...contentOf(files.set(MANIFEST_PATH, () => manifest)), paths: () => paths });
}

/** Writes nothing. The same files give the same bytes. */
export async function packBundle(folder: string, analyses = new Analyses()): Promise<Packed> {
  const project = new Project(statIfThere(folder) ? realpathSync(folder) : resolve(folder));
  const warnings: Finding[] = [];
  const [offer, entries] = await Promise.all([sandboxOffer(), compileProject(project, warnings)]);
  if (entries.has(PACKAGE_JSON))
    entries.set(PACKAGE_JSON, {
      source: PACKAGE_JSON,
      bytes: Buffer.from(`${JSON.stringify(packedJson(project), undefined, 2)}\n`),
    });
  const contents = new Contents(project.folder, entries);

  const writer = new HeaderWriter(project, contents, warnings);
  const starts = [writer.activator ?? [], ...writer.exports.map(({ places }) => places)].flat();
  const linker = new Linker(project, contents, analyses, warnings);
  linker.follow(starts.length > 0 ? starts : contents.paths().filter((place) => SCRIPT.test(place)));
  if (linker.errors.length > 0) throw buildError(project.folder, linker.errors);

  const modules = [...linker.modules.values()];
  const imports = writer.imports(modules);
  const headers = writer.headers(linker.modules, imports);
  const { symbolicName, version, warnings: doubts = [] } = validate(project, headers);
  const [file, names] = [project.headerFile, (clauses: readonly { name: string }[]) => clauses.map(({ name }) => name)];
  const wiring = { file, imports: names(imports), exports: names(writer.exports) };
  warnings.push(
    ...[...project.written.warnings, ...doubts].map((message) => ({ file, message })),
    ...modules.flatMap((module) => review(module, offer)),
    ...reviewPermissions(modules, wiring, offer, contents.read(LOCAL_PERMISSIONS_PATH)),
  );

  const sections = [...(project.manifest?.sections ?? [])].map(
    ([name, section]) => new Map([['Name', name], ...section]),
  );
  const inside = [...contents.packages.keys()].map((place) => contents.files.packageAt(place)?.json);
  return {
    symbolicName,
    version: version.toString(),
    fileName: `${symbolicName.replace(/^@/, '').replace(/[^\p{L}\p{N}._-]+/gu, '-')}.jar`,
    bytes: await archive(writeManifest(headers, sections), contents, placesToPack(project, contents, linker.reached)),
    imports: imports.map(clauseText),
    exports: wiring.exports,
    inside: [...new Set(inside.map((json) => `${json?.name}@${json?.version}`))].sort(),
    warnings: sorted(warnings),
  };
}
