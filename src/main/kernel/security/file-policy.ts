import { resolve } from 'node:path';
import { AllPermission, FilePermission } from '../../../api';
import type { Chain } from '../calls';
import type { Kernel } from '../kernel';
import { isWithin, realEntry, realPath } from './real-paths';

export type FileAction = 'read' | 'write' | 'delete' | 'readlink';

const ALL = new AllPermission();
/** A process's memory, environment and open files. */
const PROCESS_FILES = /^\/(proc\/(\d+|kcore)|dev\/(k?mem|fd))(\/|$)/;

function found(path: string | undefined): string {
  if (path !== undefined) return path;
  throw Object.assign(new Error('ELOOP: too many symbolic links encountered'), { code: 'ELOOP' });
}

/**
 * Checks files for a call chain. Each method gives the path that it has checked, in which no link is left. Use that
 * one, and before any `await`, so that no bundle can change what it means.
 */
export class FilePolicy {
  constructor(
    private readonly kernel: Kernel,
    private readonly chain: Chain,
  ) {}

  /** For what follows a link at the end of the path. */
  follow(path: string, ...actions: FileAction[]): string {
    return this.#check(found(realPath(resolve(path))), actions);
  }

  /** For what acts on a link itself. */
  entry(path: string, ...actions: FileAction[]): string {
    return this.#check(found(realEntry(resolve(path))), actions);
  }

  /** For what acts on all that is in a folder, whose path has been checked. */
  below(folder: string, ...actions: FileAction[]): void {
    const { security } = this.kernel;
    const guarded = [this.#storage, '/proc', '/dev'];
    if (guarded.some((own) => own !== undefined && isWithin(folder, own))) security.checkAll(this.chain, ALL);
    const everything = `${folder.replace(/[\\/]$/, '')}/-`;
    for (const action of actions) {
      security.checkAll(this.chain, new FilePermission(everything, action));
      // A row that denies a part of the folder does not imply the whole of it, and so has not been heard yet.
      for (const part of security.rules.deniedFilesWithin(folder))
        security.checkAll(this.chain, new FilePermission(part, action));
    }
  }

  get #storage(): string | undefined {
    const { folder } = this.kernel.store;
    return folder && realPath(folder);
  }

  /** One action at a time, or a row that denies one of them would not match. */
  #check(path: string, actions: readonly FileAction[]): string {
    const { security } = this.kernel;
    if (this.#isRuntimes(path)) security.checkAll(this.chain, ALL);
    for (const action of actions) security.checkAll(this.chain, new FilePermission({ path }, action));
    return path;
  }

  /** The database holds the policy, and the address file the console's token: either is worth every permission. */
  #isRuntimes(path: string): boolean {
    const storage = this.#storage;
    if (storage === undefined || !isWithin(storage, path)) return PROCESS_FILES.test(path);
    const data = found(realPath(this.kernel.store.dataFolder));
    return path === data || !isWithin(data, path);
  }
}
