// The one way in which shell commands reach the files of the runtime's machine.
import { readFile, stat, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { messageOf } from '../../../api/errors';
import { callError } from '../../../contract/transport/failures';
import type { Access } from '../access/access';
import type { Caller } from '../thread';
import type { Invocation } from './command';

/** Above the limits of policies, certificates, configurations and dashboards, whose readers state their own. */
const MAX_FILE_BYTES = 16_000_000;

async function onDisk<T>(verb: string, path: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EEXIST')
      throw callError('CONFLICT', `${path} exists already.`, 'Choose another name, or add --force.');
    const problem = code === 'ENOENT' ? 'there is no such file or folder' : messageOf(error);
    throw callError('READ_ERROR', `Cannot ${verb} ${path}: ${problem}.`, "Check the path on the runtime's machine.");
  }
}

async function read(path: string): Promise<Uint8Array> {
  const stats = await stat(path);
  if (!stats.isFile()) throw new Error('it is not a file');
  if (stats.size > MAX_FILE_BYTES) throw new Error(`it is larger than ${MAX_FILE_BYTES / 1e6} MB`);
  return readFile(path);
}

export function hostFiles(access: Access, caller: Caller, cwd: string): Pick<Invocation, 'readFile' | 'writeFile'> {
  function guarded<T>(verb: 'Read' | 'Write', name: string, work: (path: string) => Promise<T>): Promise<T> {
    const path = resolve(cwd, name);
    const deed = verb.toLowerCase();
    return access.asAdmin(caller, `file.${deed}`, `${verb} the file ${path}`, () =>
      onDisk(deed, path, () => work(path)),
    );
  }
  return {
    readFile: (name) => guarded('Read', name, read),
    writeFile: (name, text, overwrite) =>
      guarded('Write', name, (path) => writeFile(path, text, { flag: overwrite ? 'w' : 'wx', mode: 0o600 })),
  };
}
