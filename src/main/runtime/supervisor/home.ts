import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export { version } from '../../../../package.json';

/** The package's root folder, which holds `resources` and `out`. It is found alike from the source and from a build. */
export function findHome(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json')) && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}

/** The same, but a real folder. A packaged desktop keeps the worker and what it reads beside its archive. */
export function findUnpackedHome(): string {
  return findHome().replace(/\.asar$/, '.asar.unpacked');
}

export const builtFile = (name: string): string => join(findUnpackedHome(), 'out', 'node', name);
