import { MAX_MANIFEST_BYTES } from '../module/manifest';
import { manifestError, readError } from './errors';

const MB = 1024 * 1024;
const MAX_ARCHIVE_BYTES = 256 * MB;
const MAX_ENTRY_BYTES = 256 * MB;
export const MAX_EXPANDED_BYTES = 1024 * MB;
const MAX_ENTRIES = 200_000;
const MAX_NAME_LENGTH = 1024;

const DESCRIPTOR = /(^|[/\\])(META-INF[/\\]MANIFEST\.MF|package\.json)$/i;

const REMEDY = 'Leave out what the bundle does not need, or split it into several.';

export function checkArchiveSize(bytes: number): void {
  if (bytes > MAX_ARCHIVE_BYTES) throw readError(`It is larger than ${MAX_ARCHIVE_BYTES / MB} MB.`, REMEDY);
}

export function checkEntryCount(count: number): void {
  if (count > MAX_ENTRIES) throw readError(`It has more than ${MAX_ENTRIES.toLocaleString('en')} entries.`, REMEDY);
}

/** Goes by the size that is stated, so that nothing is expanded only to be refused. */
export function checkEntrySize(name: string, bytes: number): void {
  if (bytes > MAX_MANIFEST_BYTES && DESCRIPTOR.test(name)) {
    throw manifestError(`${name} is larger than ${MAX_MANIFEST_BYTES / MB} MB.`, 'Move its data to other files.');
  }
  if (bytes > MAX_ENTRY_BYTES) throw readError(`The entry ${name} is larger than ${MAX_ENTRY_BYTES / MB} MB.`, REMEDY);
}

export function checkExpandedSize(bytes: number, subject = 'It'): void {
  if (bytes > MAX_EXPANDED_BYTES)
    throw readError(`${subject} expands to more than ${MAX_EXPANDED_BYTES / MB} MB.`, REMEDY);
}

export function checkNameLength(name: string): void {
  if (name.length <= MAX_NAME_LENGTH) return;
  throw readError(`The name ${name.slice(0, 60)}… is longer than ${MAX_NAME_LENGTH} characters.`, 'Shorten it.');
}

/** Counts the entries of one bundle as they are listed, so that it is refused before they are read. */
export class EntryBudget {
  #count = 0;
  #bytes = 0;

  constructor(private readonly subject?: string) {}

  spend(name: string, bytes: number): void {
    checkNameLength(name);
    checkEntryCount(++this.#count);
    this.grow(name, bytes);
  }

  /** For an entry that was counted before its size was known. */
  grow(name: string, bytes: number): void {
    checkEntrySize(name, bytes);
    checkExpandedSize((this.#bytes += bytes), this.subject);
  }
}
