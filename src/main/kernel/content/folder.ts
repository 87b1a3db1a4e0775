import { readdirSync, readFileSync, realpathSync, type Stats, statSync } from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import type { BundleException } from '../../../api';
import { MANIFEST_PATH } from '../module/manifest';
import type { BundleContent } from './artifact';
import { contentOf, type Entries, entryName, isManifestPath, PACKAGE_JSON } from './entries';
import { asBundleException, readError } from './errors';
import { checkEntrySize, EntryBudget } from './limits';

/** What a working folder holds beside the bundle. */
export const isToolingPath = (path: string): boolean => /(^|\/)\.git(\/|$)|^node_modules(\/|$)/.test(path);

export function linkOutside(name: string): BundleException {
  return readError(`The link ${name} leads outside the bundle.`, 'Replace the link with a copy of its target.');
}

/** Follows links. One that dangles or loops gives nothing. */
export function statIfThere(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** Where the folder keeps its manifest, in whatever letter case. */
function manifestIn(folder: string): string | undefined {
  const metaInf = readdirSync(folder).filter((name) => name.toUpperCase() === 'META-INF');
  return metaInf
    .filter((name) => statIfThere(join(folder, name))?.isDirectory())
    .flatMap((name) => readdirSync(join(folder, name)).map((file) => `${name}/${file}`))
    .find(isManifestPath);
}

export function isBundleFolder(folder: string): boolean {
  return manifestIn(folder) !== undefined || statIfThere(join(folder, PACKAGE_JSON))?.isFile() === true;
}

function guarded<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw asBundleException(error);
  }
}

function listFolder(folder: string): Entries {
  const root = realpathSync(folder);
  const budget = new EntryBudget();
  const entries: Entries = new Map();
  function visit(trail: readonly string[], here: string, prefix: string): void {
    for (const child of readdirSync(here, { withFileTypes: true })) {
      const name = entryName(prefix + child.name);
      const stats = name && !isToolingPath(name) ? statIfThere(join(here, child.name)) : undefined;
      if (!name || !stats) continue;
      const real = child.isSymbolicLink() ? realpathSync(join(here, child.name)) : join(here, child.name);
      if (!isInside(root, real)) throw linkOutside(name);
      budget.spend(name, stats.isFile() ? stats.size : 0);
      if (stats.isFile()) {
        entries.set(isManifestPath(name) ? MANIFEST_PATH : name, () => readInside(root, real, name));
      } else if (stats.isDirectory() && !trail.includes(real) && entryName(`${name}/`)) {
        entries.set(`${name}/`, undefined);
        visit([...trail, real], real, `${name}/`);
      }
    }
  }
  visit([root], root, '');
  return entries;
}

/** Checks again at each read, since a link may have appeared since the folder was listed. */
function readInside(root: string, path: string, name: string): Uint8Array {
  return guarded(() => {
    const real = realpathSync(path);
    if (!isInside(realpathSync(root), real)) throw linkOutside(name);
    checkEntrySize(name, statSync(real).size);
    return new Uint8Array(readFileSync(real));
  });
}

/** A folder's files as they are at each call. */
export function folderContent(folder: string): BundleContent {
  function locate(path: string): string | undefined {
    if (/^\/|(^|\/)\.{1,2}(\/|$)|\/\/|[\\\0]/.test(path) || isToolingPath(path) || !entryName(path)) return undefined;
    const other = path === MANIFEST_PATH ? guarded(() => manifestIn(folder)) : path.normalize('NFD');
    return [path, other ?? path]
      .map((name) => join(folder, name))
      .find((file) => (path.endsWith('/') ? statIfThere(file)?.isDirectory() : statIfThere(file)?.isFile()));
  }
  return {
    paths: () => contentOf(guarded(() => listFolder(folder))).paths(),
    has: (path) => locate(path) !== undefined,
    read(path) {
      const file = path.endsWith('/') ? undefined : locate(path);
      return file === undefined ? undefined : readInside(folder, file, path);
    },
  };
}
