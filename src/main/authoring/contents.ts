import { readFileSync, realpathSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import type { BundleContent } from '../kernel/content';
import { PACKAGE_JSON } from '../kernel/content/entries';
import { statIfThere } from '../kernel/content/folder';
import { buildRevision } from '../kernel/module/build-revision';
import { HeaderMap } from '../kernel/module/headers';
import { enclosingFolders, folderOf, RootFiles } from '../kernel/sandbox/files';
import type { Entry } from './compile';
import { listProject } from './project';

const MODULES = 'node_modules/';

/** Where npm has installed a package for the code in `folder`. */
function installedFor(folder: string, name: string): string | undefined {
  const candidate = join(folder, MODULES, name);
  if (statIfThere(join(candidate, PACKAGE_JSON))) return realpathSync(candidate);
  return dirname(folder) === folder ? undefined : installedFor(dirname(folder), name);
}

/** All that the JAR could hold: the project's entries, and the npm packages that were taken in. */
export class Contents implements BundleContent {
  /** The folder on disk of each package that was taken in, by its folder in the JAR. */
  readonly packages = new Map<string, string>();
  /** Finds modules in it as the sandbox will. */
  readonly files: RootFiles;

  constructor(
    private readonly folder: string,
    readonly own: Map<string, Entry>,
  ) {
    const revision = buildRevision(0, new HeaderMap([['Bundle-SymbolicName', 'bundle']]));
    this.files = new RootFiles({ revision, form: 'osgi', content: this });
  }

  paths = (): string[] => [...this.own.keys()];
  has = (place: string): boolean => this.own.has(place) || this.#onDisk(place) !== undefined;
  read = (place: string): Uint8Array | undefined => this.entry(place)?.bytes;

  entry(place: string): Entry | undefined {
    const file = this.#onDisk(place);
    return file ? { source: relative(this.folder, file), bytes: readFileSync(file) } : this.own.get(place);
  }

  /** The folder in the JAR of the package that holds a place. Nothing for the project's own. */
  packageOf(place: string): string | undefined {
    return enclosingFolders(folderOf(place)).find((folder) => this.packages.has(folder));
  }

  /** Every file of a package that was taken in. */
  placesIn(folder: string): string[] {
    const onDisk = this.packages.get(folder);
    return onDisk ? listProject(onDisk).files.map((path) => folder + path) : [];
  }

  /**
   * Takes in the package that `name` means to the module at `from`, if it is installed. It goes to the top, unless
   * `nested` or another version is in the way.
   */
  takeIn(from: string, name: string, nested: boolean): string | undefined {
    const home = this.packageOf(from) ?? '';
    const installed = installedFor(this.packages.get(home) ?? this.folder, name);
    if (!installed) return undefined;
    const places = enclosingFolders(home).map((folder) => `${folder}${MODULES}${name}/`);
    const seen = places.find((place) => this.packages.has(place));
    if (seen && this.packages.get(seen) === installed) return seen;
    const place = `${seen || nested ? home : ''}${MODULES}${name}/`;
    this.packages.set(place, installed);
    return place;
  }

  #onDisk(place: string): string | undefined {
    const folder = this.packageOf(place);
    const file = folder && join(this.packages.get(folder) ?? '', place.slice(folder.length));
    return file && statIfThere(file)?.isFile() ? file : undefined;
  }
}
