import { statfsSync } from 'node:fs';
import { messageOf } from '../../api/errors';
import { StorageException } from '../kernel/storage';

/** Less than SQLite needs for the index of its write-ahead log. */
const NO_ROOM_BYTES = 32 * 1024;

export function damaged(folder: string, finding: string, cause?: unknown): StorageException {
  return new StorageException('STORAGE_DAMAGED', `The database in ${folder} is damaged: ${finding}.`, {
    remedy: 'Keep the folder as it is and restore a backup, or move it aside and start afresh.',
    cause,
  });
}

/** SQLite calls a full disk an I/O error when it cannot create a file or grow the log's index. */
function hasNoRoom(folder: string): boolean {
  try {
    const { blocks, bavail, bsize, files, ffree } = statfsSync(folder);
    return (blocks > 0 && bavail * bsize < NO_ROOM_BYTES) || (files > 0 && ffree === 0);
  } catch {
    return false;
  }
}

/** Words an error of SQLite or the file system. Anything else is returned as it is. */
export function storageError(folder: string, cause: unknown): unknown {
  const { code, syscall, path = folder } = (cause instanceof Error ? cause : {}) as NodeJS.ErrnoException;
  if (typeof code !== 'string' || !(code.startsWith('SQLITE_') || syscall)) return cause;
  if (/^SQLITE_(BUSY|LOCKED)/.test(code)) {
    return new StorageException('STORAGE_LOCKED', `The storage folder ${folder} is in use by another runtime.`, {
      remedy: 'Stop that runtime, or use another folder.',
      cause,
    });
  }
  if (/^SQLITE_(CORRUPT|NOTADB)/.test(code)) return damaged(folder, messageOf(cause), cause);
  if (/^(SQLITE_FULL|ENOSPC|EDQUOT)/.test(code) || (/^SQLITE_(IOERR|CANTOPEN)/.test(code) && hasNoRoom(folder))) {
    return new StorageException('STORAGE_FULL', `The disk that holds ${folder} is full.`, {
      remedy: 'Free some space, and try again. What was stored before is intact.',
      cause,
    });
  }
  if (/^(SQLITE_READONLY|EROFS|EACCES|EPERM)/.test(code)) {
    const why = code === 'EROFS' ? 'its disk is mounted read-only' : `this user may not write to ${path}`;
    return new StorageException('STORAGE_ERROR', `The storage folder ${folder} is read-only: ${why}.`, {
      remedy: 'Make it writable, or copy it to a place that is. What was stored before is intact.',
      cause,
    });
  }
  if (syscall === 'mkdir' && /^(EEXIST|ENOTDIR)/.test(code)) {
    return new StorageException('STORAGE_ERROR', `The storage folder ${folder} cannot be made: a file is in the way.`, {
      remedy: 'Name a folder, or a path that does not exist yet.',
      cause,
    });
  }
  return new StorageException('STORAGE_ERROR', `The storage folder ${folder} cannot be used: ${messageOf(cause)}.`, {
    remedy: 'Check that it is a folder which you may write to, on a sound disk, with free space and quota.',
    cause,
  });
}
