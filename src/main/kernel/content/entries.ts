import { MANIFEST_PATH } from '../module/manifest';
import { decodeText } from '../text';
import type { BundleContent } from './artifact';
import { readError } from './errors';
import { checkEntryCount, EntryBudget } from './limits';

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
  // macOS writes accents as separate characters, and source code has them composed.
  const name = parts.join('/').normalize('NFC') + (slashed.endsWith('/') ? '/' : '');
  if (parts.includes('..') || slashed.startsWith('/') || /^[a-z]:\/|\0/i.test(name)) {
    throw readError(
      `The entry ${JSON.stringify(raw)} leads outside the bundle.`,
      'Pack it again with relative names that do not contain "..".',
    );
  }
  return name;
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

const parentOf = (path: string): string => path.slice(0, path.slice(0, -1).lastIndexOf('/') + 1);

/** The folder that the entry makes a bundle of, if it does. */
function markedBy(path: string): string | undefined {
  return [parentOf(path), parentOf(parentOf(path))].find((folder) => marksBundle(path.slice(folder.length)));
}

/** The enclosing folders to drop: the outermost one that is a bundle, if it holds everything. */
function enclosure(paths: readonly string[]): string {
  const [root = ''] = paths.flatMap((path) => markedBy(path) ?? []).sort((a, b) => a.length - b.length);
  return paths.every((path) => path.startsWith(root) || (path.endsWith('/') && root.startsWith(path))) ? root : '';
}

const STUB = /^(?:(?:Manifest-Version|Created-By):.*\s*){0,2}$/;
const MAX_STUB_BYTES = 256;

/** `jar cf x.jar folder` puts a manifest of its own beside the folder. Gives the entries without it, in that case. */
function besideStub(entries: Entries): Entries | undefined {
  const inner = `/${MANIFEST_PATH}`;
  if (![...entries.keys()].some((path) => path.endsWith(inner))) return undefined;
  const rest = new Map([...entries].filter(([path]) => path !== MANIFEST_PATH && path !== 'META-INF/'));
  if (!rest.has(enclosure([...rest.keys()]) + MANIFEST_PATH)) return undefined;
  const outer = entries.get(MANIFEST_PATH)?.() ?? new Uint8Array();
  return outer.length <= MAX_STUB_BYTES && STUB.test(decodeText(outer)) ? rest : undefined;
}

/** Moves the bundle's root to the top, and gives the manifest its usual name. */
export function rooted(given: Entries): Entries {
  const entries = given.has(MANIFEST_PATH) ? besideStub(given) : given;
  if (!entries) return given;
  const { length } = enclosure([...entries.keys()]);
  const moved: Entries = new Map();
  for (const [path, read] of entries) {
    const name = entryName(path.slice(length));
    if (name) moved.set(isManifestPath(name) ? MANIFEST_PATH : name, read);
  }
  return moved;
}

function withFolders(paths: Iterable<string>): Set<string> {
  const all = new Set<string>();
  for (let path of paths) {
    while (path !== '' && !all.has(path)) {
      // Each deep name implies hundreds of folders, so they count too.
      checkEntryCount(all.add(path).size);
      path = parentOf(path);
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
