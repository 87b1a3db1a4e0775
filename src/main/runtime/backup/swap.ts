// Exchanges a runtime's state for another, so that a failure or a kill at any point leaves the old one whole.
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DATA_FOLDER, DATABASE_FILE } from '../../store/database';
import { lockStorage } from '../../store/snapshot';
import { storageError } from '../../store/storage-errors';
import { SETTINGS_FILE } from '../settings/file';

const PARTS = [DATABASE_FILE, `${DATABASE_FILE}-wal`, `${DATABASE_FILE}-shm`, DATA_FOLDER, SETTINGS_FILE];
/** Holds the old state during the exchange. Renaming it to KEPT is the commit. */
const ASIDE = 'restoring';
const KEPT = 'before-restore';
/** In ASIDE, once all of the old state is there. From then on, what is in the storage is new. */
const EMPTIED = 'emptied';

function moveParts(from: string, to: string): void {
  for (const part of PARTS) if (existsSync(join(from, part))) renameSync(join(from, part), join(to, part));
}

function undo(storage: string): void {
  const aside = join(storage, ASIDE);
  if (existsSync(join(aside, EMPTIED))) {
    for (const part of PARTS) rmSync(join(storage, part), { recursive: true, force: true });
    rmSync(join(aside, EMPTIED));
  }
  moveParts(aside, storage);
  rmSync(aside, { recursive: true, force: true });
}

/** Call it before the storage is opened. */
export function undoUnfinishedRestore(storage: string): void {
  if (!existsSync(join(storage, ASIDE))) return;
  const unlock = lockStorage(storage);
  try {
    undo(storage);
  } finally {
    unlock();
  }
}

/** The caller holds the lock. The old state is kept until the next restore. */
export function swapIn(storage: string, incoming: string): void {
  const aside = join(storage, ASIDE);
  undo(storage);
  try {
    mkdirSync(aside);
    moveParts(storage, aside);
    writeFileSync(join(aside, EMPTIED), '', { flush: true });
    moveParts(incoming, storage);
    rmSync(join(storage, KEPT), { recursive: true, force: true });
    renameSync(aside, join(storage, KEPT));
  } catch (error) {
    undo(storage);
    throw storageError(storage, error);
  }
}
