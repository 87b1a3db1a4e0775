import { messageOf } from '../../api/errors';
import { StorageException } from '../kernel/storage';

/** Words an error of SQLite or the file system. Anything else is returned as it is. */
export function storageError(folder: string, cause: unknown): unknown {
  const { code, syscall } = (cause instanceof Error ? cause : {}) as NodeJS.ErrnoException;
  if (typeof code !== 'string' || !(code.startsWith('SQLITE_') || syscall)) return cause;
  if (/^SQLITE_(BUSY|LOCKED)/.test(code)) {
    return new StorageException('STORAGE_LOCKED', `The storage folder ${folder} is in use by another runtime.`, {
      remedy: 'Stop that runtime, or use another folder.',
      cause,
    });
  }
  if (/^SQLITE_(CORRUPT|NOTADB)/.test(code)) {
    return new StorageException('STORAGE_DAMAGED', `The database in ${folder} is damaged: ${messageOf(cause)}.`, {
      remedy: 'Restore the folder from a backup, or move it aside and start afresh. Mortise has not changed it.',
      cause,
    });
  }
  if (/^(SQLITE_FULL|ENOSPC|EDQUOT)/.test(code)) {
    return new StorageException('STORAGE_FULL', `The disk that holds ${folder} is full.`, {
      remedy: 'Free some space, and try again. What was stored before is intact.',
      cause,
    });
  }
  return new StorageException('STORAGE_ERROR', `The storage folder ${folder} cannot be used: ${messageOf(cause)}.`, {
    remedy: 'Check that it is a folder which you may write to, on a disk with free space.',
    cause,
  });
}
