import { lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { FilePermission } from '../../../api';

const MAX_LINKS = 40;

function linkAt(path: string): string | undefined {
  try {
    return lstatSync(path).isSymbolicLink() ? readlinkSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/** Where an absolute path leads, with no link left in it, even if nothing is there yet. Nothing for a loop of links. */
export function realPath(path: string, links = { left: MAX_LINKS }): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    if (dirname(path) === path) return path;
  }
  const entry = realEntry(path, links);
  const link = entry && linkAt(entry);
  if (entry === undefined || link === undefined) return entry;
  return links.left-- > 0 ? realPath(resolve(dirname(entry), link), links) : undefined;
}

/** As `realPath`, but if the last part is a link, the link itself. */
export function realEntry(path: string, links = { left: MAX_LINKS }): string | undefined {
  const folder = realPath(dirname(path), links);
  return folder && join(folder, basename(path));
}

/** Whether a link lies on the way to `path` that someone other than the machine's administrator may have made. */
function passesOrdinaryLink(path: string): boolean {
  if (dirname(path) === path) return false;
  return (linkAt(path) !== undefined && dirname(dirname(path)) !== dirname(path)) || passesOrdinaryLink(dirname(path));
}

/**
 * A permission, and the same for the place that its name leads to. An allow follows only links directly in the root,
 * such as macOS's /tmp: a bundle could move a deeper one into place.
 */
export function withRealFolder(permission: FilePermission, denies: boolean): FilePermission[] {
  const [, base = '', wildcard = ''] = /^(.*?)([\\/][-*])?$/s.exec(permission.name) ?? [];
  if (!isAbsolute(base) || (!denies && passesOrdinaryLink(resolve(base)))) return [permission];
  const real = realPath(resolve(base));
  if (real === undefined || real === base) return [permission];
  return [permission, new FilePermission(real.replace(/[\\/]$/, wildcard ? '' : sep) + wildcard, permission.actions)];
}

export const isWithin = (folder: string, path: string): boolean =>
  path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
