/** A path without `.` and without any `..` that can be taken out. No file system is asked. */
export interface FilePath {
  /** `/`, `C:\`, `\\server\share\`, or '' for a relative path. */
  readonly root: string;
  readonly segments: readonly string[];
  readonly windows: boolean;
}

const WINDOWS_ROOT = /^(?:[a-z]:[\\/]|\\\\[^\\/]+[\\/][^\\/]+(?:[\\/]|$))/i;

/** A path is a Windows one if it starts with a drive or a share, whatever system this is. */
export function parsePath(written: string): FilePath {
  const text = written.replace(/^\\\\[?.]\\UNC\\/i, '\\\\').replace(/^\\\\[?.]\\(?=[a-z]:)/i, '');
  const drive = WINDOWS_ROOT.exec(text)?.[0];
  const windows = drive !== undefined;
  const root = drive?.replaceAll('/', '\\').replace(/\\?$/, '\\') ?? (text.startsWith('/') ? '/' : '');
  const segments: string[] = [];
  for (const segment of text.slice(root.length).split(windows ? /[\\/]/ : '/')) {
    if (segment === '' || segment === '.') continue;
    if (segment !== '..') segments.push(segment);
    else if (segments.length > 0 && segments.at(-1) !== '..') segments.pop();
    else if (root === '') segments.push(segment);
  }
  return { root, segments, windows };
}

export function printPath({ root, segments, windows }: FilePath): string {
  return root + segments.join(windows ? '\\' : '/');
}

/** How many levels `path` lies below `folder`: 0 if they are the same, and -1 if it lies elsewhere. */
export function depthBelow(folder: FilePath, path: FilePath): number {
  const same = (a?: string, b?: string): boolean => (folder.windows ? a?.toLowerCase() === b?.toLowerCase() : a === b);
  if (!same(folder.root, path.root)) return -1;
  let shared = 0;
  while (shared < folder.segments.length && same(folder.segments[shared], path.segments[shared])) shared++;
  const up = folder.segments.slice(shared);
  const down = path.segments.slice(shared);
  return up.every((segment) => segment === '..') && !down.includes('..') ? up.length + down.length : -1;
}
