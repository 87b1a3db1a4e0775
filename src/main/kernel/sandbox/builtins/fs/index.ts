// node:fs/promises under the policy. Whatever takes a path runs in the same step as its check, synchronously, so that
// no bundle can swap a link in between. Reading and writing content, on the open file, do not block the thread.
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { checkingAll, type FileAction, type FilePolicy } from '../../../security/file-policy';
import { realPath } from '../../../security/real-paths';
import type { BuiltinContext } from '..';
import { type Decode, handleOf, OpenFile } from './handle';
import {
  actionsOf,
  dataOf,
  entryOf,
  flagsOf,
  modeOf,
  type Options,
  optionsOf,
  promising,
  statsOf,
  textOfPath,
} from './values';

const { O_NOFOLLOW = 0, O_NONBLOCK = 0 } = fs.constants;
const CONSTANTS = /^([FRWX]_OK|COPYFILE_EXCL|O_(RDONLY|WRONLY|RDWR|CREAT|EXCL|TRUNC|APPEND|SYNC))$/;

const isFolder = (path: string): boolean => fs.lstatSync(path, { throwIfNoEntry: false })?.isDirectory() === true;

/** It enters no link. `within` is each entry's folder, from `folder` on. */
function list(folder: string, recursive: boolean, within = ''): { entry: fs.Dirent; within: string }[] {
  return fs
    .readdirSync(join(folder, within), { withFileTypes: true })
    .flatMap((entry) => [
      { entry, within },
      ...(recursive && entry.isDirectory() ? list(folder, true, join(within, entry.name)) : []),
    ]);
}

function makeFolder(files: FilePolicy, path: string, { recursive, mode }: Options): string | undefined {
  const folders = [realPath(resolve(path)) ?? path];
  for (const folder of folders) {
    const parent = dirname(folder);
    if (recursive && parent !== folder && !fs.existsSync(parent)) folders.push(parent);
  }
  const [folder = ''] = checkingAll(folders.map((each) => () => files.follow(each, 'write')));
  return fs.mkdirSync(folder, { recursive: Boolean(recursive), mode: modeOf(mode, 0o777) });
}

/** What is moved can be read where it arrives, so moving takes the right to read it. */
function move(files: FilePolicy, from: string, to: string): void {
  const [source = '', target = ''] = checkingAll([
    () => files.entry(from, 'read', 'write'),
    () => files.entry(to, 'write'),
  ]);
  if (isFolder(source)) checkingAll([() => files.below(source, 'read', 'write'), () => files.below(target, 'write')]);
  fs.renameSync(source, target);
}

function remove(files: FilePolicy, path: string, { recursive, force }: Options): void {
  const entry = files.entry(path, 'delete');
  if (recursive && isFolder(entry)) files.below(entry, 'delete');
  fs.rmSync(entry, { recursive: Boolean(recursive), force: Boolean(force) });
}

export function makeFiles(context: BuiltinContext): object {
  const { space } = context;
  const { guard } = space;
  const placed = (given: unknown): string => {
    const path = textOfPath(given);
    return isAbsolute(path) ? path : resolve(guard.dataFolder(), path);
  };
  // Arguments are read before the check, since reading them may run the bundle's code.
  const checked = (path: unknown, ...actions: FileAction[]): string => guard.files().follow(placed(path), ...actions);
  const entry = (path: unknown, action: FileAction): string => guard.files().entry(placed(path), action);

  const decode: Decode = (bytes, { encoding }) => {
    if (encoding !== undefined) return bytes.toString(encoding as BufferEncoding);
    const { Buffer } = context.builtin('buffer') as { Buffer: { from(bytes: ArrayBuffer): unknown } };
    return Buffer.from(new Uint8Array(bytes).buffer);
  };

  function open(path: unknown, given: unknown, givenMode: unknown): OpenFile {
    const [flags, mode] = [flagsOf(given), modeOf(givenMode, 0o666)];
    return new OpenFile(fs.openSync(checked(path, ...actionsOf(flags)), flags | O_NOFOLLOW | O_NONBLOCK, mode));
  }

  function briefly<T>(file: OpenFile, work: (file: OpenFile) => Promise<T>): Promise<T> {
    return work(file).finally(() => file.close());
  }

  const writing = (usual: string) => (path: unknown, data: unknown, given: unknown) => {
    const options = optionsOf(given);
    const bytes = dataOf(data, options);
    return briefly(open(path, options.flag ?? usual, options.mode), (file) => file.writeAll(bytes));
  };

  const files = promising({
    async readFile(path: unknown, given: unknown) {
      const options = optionsOf(given);
      return decode(await briefly(open(path, options.flag ?? 'r', undefined), (file) => file.readAll()), options);
    },
    writeFile: writing('w'),
    appendFile: writing('a'),
    open(path: unknown, flags: unknown, mode: unknown) {
      const file = open(path, flags ?? 'r', mode);
      const disown = space.own(() => void file.close().catch(() => undefined));
      return handleOf(file, decode, () => (disown(), file.close()));
    },
    truncate(path: unknown, given: unknown = 0) {
      const length = Number(given);
      fs.truncateSync(checked(path, 'write'), length);
    },
    copyFile(from: unknown, to: unknown, mode: unknown = 0) {
      const [source, target, exclusive] = [placed(from), placed(to), Number(mode) & fs.constants.COPYFILE_EXCL];
      const [read = '', written = ''] = checkingAll([() => checked(source, 'read'), () => checked(target, 'write')]);
      fs.copyFileSync(read, written, exclusive);
    },
    readdir(path: unknown, given: unknown) {
      const [named, { recursive, withFileTypes }] = [textOfPath(path), optionsOf(given)];
      const folder = checked(named, 'read');
      if (recursive) guard.files().below(folder, 'read');
      return list(folder, Boolean(recursive)).map(({ entry, within }) =>
        withFileTypes ? entryOf(entry, join(named, within)) : join(within, entry.name),
      );
    },
    stat: (path: unknown) => statsOf(fs.statSync(checked(path, 'read'))),
    lstat: (path: unknown) => statsOf(fs.lstatSync(entry(path, 'read'))),
    access(path: unknown, given: unknown = 0) {
      const mode = Number(given);
      fs.accessSync(checked(path, mode & fs.constants.W_OK ? 'write' : 'read'), mode);
    },
    realpath: (path: unknown) => fs.realpathSync(checked(path, 'read')),
    readlink: (path: unknown) => fs.readlinkSync(entry(path, 'readlink')),
    mkdir: (path: unknown, options: unknown) => makeFolder(guard.files(), placed(path), optionsOf(options, 'mode')),
    mkdtemp(prefix: unknown) {
      const path = textOfPath(prefix) + randomBytes(3).toString('hex');
      fs.mkdirSync(entry(path, 'write'), 0o700);
      return path;
    },
    rename: (from: unknown, to: unknown) => move(guard.files(), placed(from), placed(to)),
    rm: (path: unknown, options: unknown) => remove(guard.files(), placed(path), optionsOf(options)),
    rmdir: (path: unknown) => fs.rmdirSync(entry(path, 'delete')),
    unlink: (path: unknown) => fs.unlinkSync(entry(path, 'delete')),
    // A link is another name for a file, so it takes every right that its own place might give.
    link(existing: unknown, path: unknown) {
      const [target, name] = [placed(existing), placed(path)];
      fs.linkSync(checked(target, 'read', 'write'), entry(name, 'write'));
    },
    symlink(given: unknown, path: unknown) {
      const [target, name] = [textOfPath(given), placed(path)];
      const link = entry(name, 'write');
      // Absolute, so that moving the link does not change where it leads.
      fs.symlinkSync(checked(resolve(dirname(link), target), 'read', 'write'), link);
    },
    chmod(path: unknown, given: unknown) {
      const mode = modeOf(given, 0o666);
      fs.chmodSync(checked(path, 'write'), mode);
    },
    utimes(path: unknown, ...times: unknown[]) {
      const [accessed = 0, modified = 0] = times.map((time) => Number(time) / (time instanceof Date ? 1000 : 1));
      fs.utimesSync(checked(path, 'write'), accessed, modified);
    },
  });
  return {
    ...files,
    constants: Object.fromEntries(Object.entries(fs.constants).filter(([name]) => CONSTANTS.test(name))),
  };
}
