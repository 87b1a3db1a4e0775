// What is in a watched folder, and whether it has been written to its end.
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { MAX_EXPANDED_BYTES } from '../../kernel/content';
import { memorySource } from '../../kernel/content/byte-source';
import { hasZipEnd } from '../../kernel/content/zip';

export type Kind = 'bundle' | 'configuration' | 'deployment';

export function kindOf(name: string): Kind | undefined {
  // Hidden files and editors' locks.
  if (/^[.~#]/.test(name)) return undefined;
  if (/\.(jar|zip|tgz|tar\.gz|mf)$/i.test(name)) return 'bundle';
  if (/\.(cfg|properties|jsonc?)$/i.test(name)) return 'configuration';
  return /\.dp$/i.test(name) ? 'deployment' : undefined;
}

export interface Scan {
  /** Differs for the empty folder that an unmounted disk leaves behind. */
  readonly identity: string;
  /** A stamp changes with the file. One that cannot be looked at, such as a broken link, has none. */
  readonly stamps: ReadonlyMap<string, string | undefined>;
}

export async function scan(folder: string): Promise<Scan> {
  const stamps = new Map<string, string | undefined>();
  for (const name of (await readdir(folder)).filter(kindOf).sort()) {
    const stats = await stat(join(folder, name)).catch(() => undefined);
    if (stats?.isFile() !== false) stamps.set(name, stats && `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`);
  }
  // Last, so that an unmount during the listing shows.
  const { dev, ino, birthtimeMs } = await stat(folder);
  return { identity: `${dev} ${ino} ${birthtimeMs}`, stamps };
}

/** An archive tells by its end. A text cannot, unless it is still empty. */
export function looksWhole(name: string, bytes: Uint8Array): boolean {
  if (/\.(jar|zip|dp)$/i.test(name)) return hasZipEnd(memorySource(bytes));
  if (!/gz$/i.test(name)) return bytes.length > 0;
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_EXPANDED_BYTES }).length > 0;
  } catch {
    return false;
  }
}
