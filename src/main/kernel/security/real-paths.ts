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

/** A permission's name as the file or folder that it starts from, and what follows that. */
export function splitName({ name }: FilePermission): [base: string, wildcard: string] {
  const [, base = '', wildcard = ''] = /^(.*?)([\\/][-*])?$/s.exec(name) ?? [];
  return [base, wildcard];
}

/** The same for the place that its name leads to. Deleting a link, or reading it, does not follow it. */
export function atRealPlace(permission: FilePermission): FilePermission {
  const [base, wildcard] = splitName(permission);
  const follow = !wildcard && ['delete', 'readlink'].includes(permission.actions) ? realEntry : realPath;
  const real = isAbsolute(base) ? follow(resolve(base)) : undefined;
  if (real === undefined || real === resolve(base)) return permission;
  return new FilePermission((wildcard ? real.replace(/[\\/]$/, '') : real) + wildcard, permission.actions);
}

/** An allow follows only links directly in the root, such as macOS's /tmp: a bundle could move a deeper one into place. */
export function allowMissesLink(permission: FilePermission): boolean {
  return atRealPlace(permission) !== permission && passesOrdinaryLink(resolve(splitName(permission)[0]));
}

/** A permission, and the same for the place that its name leads to if it counts there. */
export function withRealFolder(permission: FilePermission, denies: boolean): FilePermission[] {
  const real = atRealPlace(permission);
  return real === permission || (!denies && allowMissesLink(permission)) ? [permission] : [permission, real];
}

export const isWithin = (folder: string, path: string): boolean =>
  path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
