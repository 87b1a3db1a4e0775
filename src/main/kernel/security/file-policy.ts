import { resolve } from 'node:path';
import { FilePermission, SecurityException } from '../../../api';
import type { Chain } from '../calls';
import type { Kernel } from '../kernel';
import { isWithin, realEntry, realPath } from './real-paths';

export type FileAction = 'read' | 'write' | 'delete' | 'readlink';

/** A process's memory, environment and open files. */
const PROCESS_FILES = /^\/(proc\/(\d+|kcore)|dev\/(k?mem|fd))(\/|$)/;

function found(path: string | undefined): string {
  if (path !== undefined) return path;
  throw Object.assign(new Error('ELOOP: too many symbolic links encountered'), { code: 'ELOOP' });
}

const storageOf = ({ store: { folder } }: Kernel): string | undefined => folder && realPath(folder);

/** The database holds the policy, and the address file the console's token: either is worth every permission. */
export function isReserved(kernel: Kernel, path: string): boolean {
  const storage = storageOf(kernel);
  if (storage === undefined || !isWithin(storage, path)) return PROCESS_FILES.test(path);
  const data = found(realPath(kernel.store.dataFolder));
  return path === data || !isWithin(data, path);
}

/** Makes every check of one operation before it fails, so that an operator sees all that it was denied. */
export function checkingAll<T>(checks: readonly (() => T)[]): T[] {
  let denied: SecurityException | undefined;
  const results = checks.flatMap((check) => {
    try {
      return [check()];
    } catch (error) {
      if (!(error instanceof SecurityException)) throw error;
      denied ??= error;
      return [];
    }
  });
  if (denied) throw denied;
  return results;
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
    const holdsReserved = [storageOf(this.kernel), '/proc', '/dev'].some((own) => own && isWithin(folder, own));
    // A row that denies a part of the folder does not imply the whole of it, and so must be heard by itself.
    const names = [`${folder.replace(/[\\/]$/, '')}/-`, ...security.rules.deniedFilesWithin(folder)];
    this.#checkEach(
      names.flatMap((name) => actions.map((action) => new FilePermission(name, action))),
      holdsReserved,
    );
  }

  /** One action at a time, or a row that denies one of them would not match. */
  #check(path: string, actions: readonly FileAction[]): string {
    this.#checkEach(
      actions.map((action) => new FilePermission({ path }, action)),
      isReserved(this.kernel, path),
    );
    return path;
  }

  #checkEach(requests: readonly FilePermission[], reserved: boolean): void {
    const { security } = this.kernel;
    if (reserved) for (const request of requests) security.checkReserved(this.chain, request);
    checkingAll(requests.map((request) => () => security.checkAll(this.chain, request)));
  }
}
