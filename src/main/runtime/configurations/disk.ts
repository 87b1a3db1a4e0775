import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { messageOf } from '../../../api/errors';
import { callError } from '../../../contract/transport/failures';
import { assertFileSize } from './files';

function onDisk<T>(verb: string, path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EEXIST')
      throw callError('CONFLICT', `${path} exists already.`, 'Choose another name, or add --force.');
    const problem = code === 'ENOENT' ? 'there is no such file or folder' : messageOf(error);
    throw callError('READ_ERROR', `Cannot ${verb} ${path}: ${problem}.`, "Check the path on the runtime's machine.");
  }
}

export function readFromDisk(path: string): { name: string; bytes: Uint8Array } {
  const stats = onDisk('read', path, () => statSync(path));
  if (!stats.isFile()) throw callError('READ_ERROR', `${path} is not a file.`, 'Name the files to import.');
  assertFileSize(path, stats.size);
  return { name: path, bytes: onDisk('read', path, () => readFileSync(path)) };
}

/** A new file is for its owner alone, as it may hold secrets. */
export function writeToDisk(path: string, text: string, overwrite: boolean): void {
  onDisk('write', path, () => writeFileSync(path, text, { flag: overwrite ? 'w' : 'wx', mode: 0o600 }));
}
