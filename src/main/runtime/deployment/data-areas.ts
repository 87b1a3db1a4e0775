// Copies of the data areas that a session may change. A copy is whole once it has its bundle's id for a name.
import {
  closeSync,
  cpSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { join } from 'node:path';
import type { Kernel } from '../../kernel/kernel';

const copiesOf = ({ store }: Kernel): string => join(store.dataFolder, 'before-deployment');
const remove = (path: string): void => rmSync(path, { recursive: true, force: true });

function flush(path: string): void {
  // Windows flushes only what is open for writing, and no folder.
  const descriptor = openSync(path, process.platform === 'win32' ? 'r+' : 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function flushFolder(path: string): void {
  if (process.platform !== 'win32') flush(path);
}

function copyDurably(from: string, to: string): void {
  remove(to);
  mkdirSync(to, { recursive: true });
  if (existsSync(from)) cpSync(from, to, { recursive: true, verbatimSymlinks: true, preserveTimestamps: true });
  for (const entry of readdirSync(to, { recursive: true, withFileTypes: true })) {
    if (entry.isFile()) flush(join(entry.parentPath, entry.name));
    if (entry.isDirectory()) flushFolder(join(entry.parentPath, entry.name));
  }
  flushFolder(to);
}

/** Only a session's first call for a bundle copies. */
export function saveDataArea(kernel: Kernel, id: number): void {
  const copy = join(copiesOf(kernel), String(id));
  if (existsSync(copy)) return;
  copyDurably(join(kernel.store.dataFolder, String(id)), `${copy}.part`);
  renameSync(`${copy}.part`, copy);
  flushFolder(copiesOf(kernel));
  flushFolder(kernel.store.dataFolder);
}

/** The copies stay, so that a restoration which is cut short can be made again. */
export function restoreDataAreas(kernel: Kernel): void {
  const copies = copiesOf(kernel);
  for (const name of existsSync(copies) ? readdirSync(copies) : []) {
    if (!/^\d+$/.test(name) || !kernel.table.get(Number(name))) continue;
    copyDurably(join(copies, name), join(kernel.store.dataFolder, name));
    flushFolder(kernel.store.dataFolder);
  }
}

export function forgetDataAreas(kernel: Kernel): void {
  remove(copiesOf(kernel));
}
