import { MANIFEST_PATH } from '../module/manifest';
import type { BundleContent } from './artifact';
import { readError } from './errors';
import { EntryBudget } from './limits';

export const PACKAGE_JSON = 'package.json';

/** Readers by path. Each call of a reader gives a fresh copy. A folder ends in `/` and has none. */
export type Entries = Map<string, (() => Uint8Array) | undefined>;

export interface LooseFile {
  readonly path: string;
  readonly bytes: Uint8Array;
}

const UNUSUAL = /\\|\/\/|(^|\/)\.\.?(\/|$)|^\/|^[a-z]:|[^ -~]/i;
const DESKTOP_LITTER = /(^|\/)(__MACOSX\/|\.DS_Store$|\._[^/]*$)/;

/** An entry's name in the one form that content uses, or nothing if the entry is no part of the bundle. */
export function entryName(raw: string): string | undefined {
  if (DESKTOP_LITTER.test(raw)) return undefined;
  if (!UNUSUAL.test(raw)) return raw || undefined;
  const slashed = raw.replaceAll('\\', '/');
  const parts = slashed.split('/').filter((part) => part !== '' && part !== '.');
  if (parts.length === 0 || DESKTOP_LITTER.test(slashed)) return undefined;
  if (parts.includes('..') || /^(\/|[a-z]:\/)|\0/i.test(slashed)) {
    throw readError(
      `The entry ${JSON.stringify(raw)} leads outside the bundle.`,
      'Pack it again with relative names that do not contain "..".',
    );
  }
  // macOS writes accents as separate characters, and source code has them composed.
  return parts.join('/').normalize('NFC') + (slashed.endsWith('/') ? '/' : '');
}

export function looseEntries(files: Iterable<LooseFile>): Entries {
  const budget = new EntryBudget();
  const entries: Entries = new Map();
  for (const { path, bytes } of files) {
    budget.spend(path, bytes.length);
    const name = entryName(path);
    if (name) entries.set(name, name.endsWith('/') ? undefined : () => new Uint8Array(bytes));
  }
  return entries;
}

export const isManifestPath = (path: string): boolean =>
  path.length === MANIFEST_PATH.length && path.toUpperCase() === MANIFEST_PATH;

/** Whether the entry makes a bundle of the folder that its path starts from. */
export const marksBundle = (path: string): boolean => path === PACKAGE_JSON || isManifestPath(path);

/** The enclosing folders to drop: those that hold everything, down to the one that is a bundle. */
function enclosure(paths: readonly string[]): string {
  let prefix = '';
  while (!paths.some((path) => marksBundle(path.slice(prefix.length)))) {
    const inside = paths.filter((path) => path.length > prefix.length);
    const next = inside[0]?.slice(0, inside[0].indexOf('/', prefix.length) + 1);
    if (!next || !inside.every((path) => path.startsWith(next))) return '';
    prefix = next;
  }
  return prefix;
}

/** Moves the bundle's root to the top, and gives the manifest its usual name. */
export function rooted(entries: Entries): Entries {
  if (entries.has(MANIFEST_PATH)) return entries;
  const { length } = enclosure([...entries.keys()]);
  const moved = [...entries].map(([path, read]) => [path.slice(length), read] as const).filter(([path]) => path !== '');
  return new Map(moved.map(([path, read]) => [isManifestPath(path) ? MANIFEST_PATH : path, read]));
}

function withFolders(paths: Iterable<string>): Set<string> {
  const all = new Set<string>();
  for (let path of paths) {
    while (path !== '' && !all.has(path)) {
      all.add(path);
      path = path.slice(0, path.slice(0, -1).lastIndexOf('/') + 1);
    }
  }
  return all;
}

export function contentOf(entries: Entries): BundleContent {
  let all: Set<string> | undefined;
  let sorted: readonly string[] | undefined;
  const listing = (): Set<string> => (all ??= withFolders(entries.keys()));
  return {
    paths: () => (sorted ??= Object.freeze([...listing()].sort())),
    has: (path) => (path.endsWith('/') ? listing() : entries).has(path),
    read: (path) => entries.get(path)?.(),
  };
}

/** Content that asks `current` at each use. */
export function deferredContent(current: () => BundleContent): BundleContent {
  return {
    paths: () => current().paths(),
    has: (path) => current().has(path),
    read: (path) => current().read(path),
  };
}
