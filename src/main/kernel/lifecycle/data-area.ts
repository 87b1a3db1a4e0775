import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import { IllegalArgumentException } from '../../../api';
import type { Kernel } from '../kernel';
import type { BundleRecord } from './record';

export function dataFolderOf(kernel: Kernel, record: BundleRecord): string {
  return join(kernel.store.dataFolder, String(record.id));
}

/** The folder is made on first use. */
export function dataFile(kernel: Kernel, record: BundleRecord, name = ''): string | undefined {
  kernel.table.assertInstalled(record);
  if (record.revision.isFragment) return undefined;
  const folder = dataFolderOf(kernel, record);
  const path = join(folder, name);
  const inside = relative(folder, path);
  if (inside.split(sep)[0] === '..' || isAbsolute(inside)) {
    throw new IllegalArgumentException(`"${name}" leads out of the bundle's data area.`, {
      remedy: 'Use a name without "..".',
    });
  }
  mkdirSync(folder, { recursive: true });
  return path;
}

/** Removes the data of bundles that are gone, also if a crash came between the uninstall and this. */
export function sweepDataAreas(kernel: Kernel): void {
  const { dataFolder } = kernel.store;
  try {
    for (const name of readdirSync(dataFolder)) {
      if (/^\d+$/.test(name) && !kernel.table.get(Number(name))) rmSync(join(dataFolder, name), { recursive: true });
    }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') kernel.events.framework('WARNING', kernel.system, error);
  }
}
