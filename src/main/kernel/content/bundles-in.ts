import { lstatSync, readdirSync, realpathSync } from 'node:fs';
import { basename, join } from 'node:path';
import { entryName, type LooseFile, marksBundle } from './entries';
import { inFile } from './errors';
import { isBundleFolder, statIfThere } from './folder';
import type { ArtifactSource } from './read-artifact';

const isBundleName = (name: string): boolean => /^[^.].*\.(jar|zip|tgz|tar\.gz|mf)$/i.test(name);

function isBundlePath(path: string): boolean {
  const stats = statIfThere(path);
  if (!stats?.isDirectory()) return stats !== undefined && isBundleName(basename(path));
  try {
    return isBundleFolder(path);
  } catch {
    // A folder that may not be listed, such as lost+found, does not spoil its neighbours.
    return false;
  }
}

function onDisk(folder: string): { path: string }[] {
  if (statIfThere(folder)?.isFile() || isBundleFolder(folder)) return [{ path: folder }];
  const byTarget = new Map<string, string>();
  for (const name of readdirSync(folder).sort()) {
    const path = join(folder, name);
    if (!isBundlePath(path)) continue;
    const target = realpathSync(path);
    if (!byTarget.has(target) || !lstatSync(path).isSymbolicLink()) byTarget.set(target, path);
  }
  return [...byTarget.values()].sort().map((path) => ({ path }));
}

function inMemory(name: string, files: readonly LooseFile[]): ArtifactSource[] {
  if (files.some(({ path }) => marksBundle(path))) return [{ name, files }];
  const children = new Map<string, LooseFile[]>();
  for (const { path, bytes } of files) {
    const [child, ...rest] = entryName(path)?.split('/') ?? [];
    if (child === undefined) continue;
    if (!children.has(child)) children.set(child, []);
    children.get(child)?.push({ path: rest.join('/'), bytes });
  }
  return [...children.keys()].sort().flatMap((child): ArtifactSource[] => {
    const inside = children.get(child) ?? [];
    if (inside.some(({ path }) => marksBundle(path))) return [{ name: child, files: inside }];
    return inside[0]?.path === '' && isBundleName(child) ? [{ name: child, bytes: inside[0].bytes }] : [];
  });
}

/**
 * The folder itself if it is a bundle (or a file), or else the bundles directly in it, in name order. Links to one file
 * count once, under the file's own name where that is among them. The paths of `files` are relative to the folder.
 */
export function bundlesIn(folder: { readonly path: string }): { path: string }[];
export function bundlesIn(folder: Exclude<ArtifactSource, { bytes: Uint8Array }>): ArtifactSource[];
export function bundlesIn(folder: Exclude<ArtifactSource, { bytes: Uint8Array }>): ArtifactSource[] {
  try {
    return 'path' in folder ? onDisk(folder.path) : inMemory(folder.name, folder.files);
  } catch (error) {
    throw inFile('path' in folder ? basename(folder.path) : folder.name, error);
  }
}
