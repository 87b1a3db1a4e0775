import { readError } from './errors';

const MB = 1024 * 1024;
export const MAX_ARCHIVE_BYTES = 256 * MB;
export const MAX_ENTRY_BYTES = 256 * MB;
export const MAX_EXPANDED_BYTES = 1024 * MB;
export const MAX_ENTRIES = 200_000;
const MAX_NAME_LENGTH = 1024;

const REMEDY = 'Leave out what the bundle does not need, or split it into several.';

export function checkArchiveSize(bytes: number): void {
  if (bytes > MAX_ARCHIVE_BYTES) throw readError(`It is larger than ${MAX_ARCHIVE_BYTES / MB} MB.`, REMEDY);
}

export function checkEntryCount(count: number): void {
  if (count > MAX_ENTRIES) throw readError(`It has more than ${MAX_ENTRIES.toLocaleString('en')} entries.`, REMEDY);
}

export function checkEntrySize(name: string, bytes: number): void {
  if (bytes > MAX_ENTRY_BYTES) throw readError(`The entry ${name} is larger than ${MAX_ENTRY_BYTES / MB} MB.`, REMEDY);
}

export function checkExpandedSize(bytes: number): void {
  if (bytes > MAX_EXPANDED_BYTES) throw readError(`It expands to more than ${MAX_EXPANDED_BYTES / MB} MB.`, REMEDY);
}

/** Counts the entries of one bundle as they are listed, so that it is refused before they are read. */
export class EntryBudget {
  #count = 0;
  #bytes = 0;

  spend(name: string, bytes: number): void {
    if (name.length > MAX_NAME_LENGTH) {
      throw readError(`The name ${name.slice(0, 60)}… is longer than ${MAX_NAME_LENGTH} characters.`, 'Shorten it.');
    }
    checkEntryCount(++this.#count);
    checkEntrySize(name, bytes);
    checkExpandedSize((this.#bytes += bytes));
  }
}
