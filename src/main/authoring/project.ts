// A bundle's folder as its author keeps it, and where each of its files goes in the JAR.
import { globSync, readdirSync, realpathSync } from 'node:fs';
import { join, posix, resolve } from 'node:path';
import { isManifestPath, PACKAGE_JSON } from '../kernel/content/entries';
import { readError } from '../kernel/content/errors';
import { folderContent, isBundleFolder, statIfThere } from '../kernel/content/folder';
import { isRecord } from '../kernel/content/json';
import { EntryBudget } from '../kernel/content/limits';
import { type Clause, parseClauses } from '../kernel/module/clauses';
import { inHeader } from '../kernel/module/header-reader';
import { HeaderMap } from '../kernel/module/headers';
import { type Manifest, MANIFEST_PATH, parseManifest } from '../kernel/module/manifest';
import { parseJson } from '../kernel/sandbox/files';
import { decodeText } from '../kernel/text';
import { DATABASE_FILE } from '../store/database';

export type Json = Readonly<Record<string, unknown>>;

export const TYPESCRIPT = /\.([cm]?)tsx?$/;
export const SCRIPT = /\.[cm]?js$/;
const NEVER = /(^|\/)(\.|node_modules$)|\.(test|spec|d)\.[cm]?[jt]sx?$|~$/;
const TOOLING =
  /^([jt]sconfig.*\.json|.*[-.]lock(\.json|\.yaml)?|.*\.config\.[cm]?[jt]s|.*\.(jar|dp|tgz|log|tsbuildinfo))$/;
const TEST_FOLDERS = ['test', 'tests', '__tests__', 'coverage'];
const BUILT = /^(dist|out|build)\//;

export const recordOf = (value: unknown): Json => (isRecord(value) ? value : {});
export const packageFolder = (name: string): string => `${name.replaceAll('.', '/')}/`;

export const clausesOf = (headers: HeaderMap, name: string): Clause[] =>
  inHeader(name, () => parseClauses(headers.get(name) ?? ''));

export const isIgnored = (path: string): boolean => NEVER.test(path) || (!path.includes('/') && TOOLING.test(path));

/** The files and folders below `root`, without tools' files and runtimes' storage. */
export function listProject(root: string): { files: string[]; folders: string[] } {
  const listing = { files: [] as string[], folders: [] as string[] };
  const budget = new EntryBudget();
  function visit(prefix: string, trail: readonly string[]): void {
    const real = realpathSync(join(root, prefix));
    const names = readdirSync(real).sort();
    const isStorage = names.includes(DATABASE_FILE);
    if (isStorage && !prefix)
      throw readError(`${root} is also a runtime's storage.`, 'Give the runtime a folder of its own.');
    if (isStorage || trail.includes(real)) return;
    listing.folders.push(prefix);
    for (const path of names.map((name) => prefix + name.normalize('NFC'))) {
      if (isIgnored(path)) continue;
      const stats = statIfThere(join(root, path));
      budget.spend(path, stats?.isFile() ? stats.size : 0);
      if (stats?.isDirectory()) visit(`${path}/`, [...trail, real]);
      else if (stats?.isFile()) listing.files.push(path);
    }
  }
  visit('', []);
  return listing;
}

export function requireBundleFolder(folder: string): void {
  if (!statIfThere(folder)?.isDirectory()) throw readError(`There is no folder ${folder}.`, 'Check the path.');
  if (!isBundleFolder(folder)) {
    const problem = `${resolve(folder)} has neither a package.json nor a ${MANIFEST_PATH}.`;
    throw readError(problem, 'Name a bundle\'s folder, or make one with "mortise init NAME".');
  }
}

export class Project {
  readonly manifest: Manifest | undefined;
  /** Its package.json, or an empty object. */
  readonly json: Json;
  /** The headers that the author wrote, in the manifest or else under `osgi`. */
  readonly written: HeaderMap;
  readonly files: readonly string[];
  /** Whether `src/` stands for the JAR's root. */
  readonly #lifted: boolean;

  constructor(readonly folder: string) {
    requireBundleFolder(folder);
    const [manifest, json] = [MANIFEST_PATH, PACKAGE_JSON].map((path) => this.read(path));
    this.manifest = manifest && parseManifest(manifest);
    this.json = recordOf(json && parseJson(decodeText(json), PACKAGE_JSON));
    this.written =
      this.manifest?.main ??
      new HeaderMap(Object.entries(recordOf(this.json.osgi)).map(([name, value]) => [name, [value].flat().join(',')]));

    const { files } = listProject(folder);
    const packages = clausesOf(this.written, 'Export-Package').flatMap(({ paths }) => paths.map(packageFolder));
    const named = [...packages, this.written.get('Bundle-Activator')?.trim() ?? ''];
    this.#lifted = files.some(
      (path) =>
        path.startsWith('src/') &&
        (TYPESCRIPT.test(path) || named.some((name) => name && path.startsWith(`src/${name}`))),
    );
    const skipped = TEST_FOLDERS.filter((name) => !named.some((path) => path.startsWith(`${name}/`)));
    this.files = files.filter(
      (path) =>
        !isManifestPath(path) &&
        !skipped.some((name) => path.startsWith(`${name}/`)) &&
        !(this.#lifted && BUILT.test(path)),
    );
  }

  /** The file that holds the headers. */
  get headerFile(): string {
    return this.manifest ? MANIFEST_PATH : PACKAGE_JSON;
  }

  read(path: string): Uint8Array | undefined {
    return folderContent(this.folder).read(path);
  }

  /** A path of the folder as a path of the JAR. One of another build's output, as `main` may be, means its source. */
  placeOf(path: string): string {
    const moved = this.#lifted ? path.replace(BUILT, 'src/').replace(/^src(\/|$)/, '') : path;
    return moved.replace(TYPESCRIPT, '.$1js');
  }

  /** The same for a path as a header or package.json gives it. */
  placeOfWritten(path: string): string {
    return path.trim().replace(/^(\.\/)?(.*)$/s, (_, dot = '', rest: string) => dot + this.placeOf(rest));
  }

  /** Whether a file is packed even if no module imports it. `files` in package.json narrows that, as for npm. */
  carries(path: string): boolean {
    const { files } = this.json;
    if (!Array.isArray(files) || /^(src\/|(META|OSGI)-INF\/|package\.json$|licen[cs]e|readme)/i.test(path)) return true;
    const matches = (pattern: string): boolean => {
      const glob = pattern.replace(/^!?\.?\/?|\/$/g, '');
      return posix.matchesGlob(path, glob) || posix.matchesGlob(path, `${glob}/**`);
    };
    return files.map(String).findLast(matches)?.startsWith('!') === false;
  }
}

export const findTests = (folder: string): string[] =>
  globSync('**/*.{test,spec}.{ts,mts,js,mjs}', { cwd: folder, exclude: ['**/node_modules'] }).sort();
