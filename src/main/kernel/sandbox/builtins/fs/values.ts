// Turns a bundle's arguments into plain values, each read once, and Node's results into objects of the bundle's own.
import { constants, type Dirent, type Stats } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { revealed } from '../../../security/view';
import { MortiseError } from '../../../../../api';
import type { FileAction } from '../../../security/file-policy';
import { ownError } from '../../globals/boundary';
import { urls } from '../../globals/url';

const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC, O_APPEND, O_SYNC } = constants;

const OPENINGS = new Map([
  ['r', O_RDONLY],
  ['w', O_WRONLY | O_CREAT | O_TRUNC],
  ['a', O_WRONLY | O_CREAT | O_APPEND],
]);
const KINDS = [
  'isFile',
  'isDirectory',
  'isSymbolicLink',
  'isBlockDevice',
  'isCharacterDevice',
  'isFIFO',
  'isSocket',
] as const;

export type Options = Readonly<Record<string, string | number | boolean | undefined>>;

export const invalid = (message: string): Error =>
  Object.assign(new TypeError(message), { code: 'ERR_INVALID_ARG_VALUE' });

export function bytesOf(view: ArrayBufferView): Buffer {
  return Buffer.from(new Uint8Array(view.buffer, view.byteOffset, view.byteLength));
}

export function textOfPath(path: unknown): string {
  const url = urls.find(revealed(path));
  const text = url ? fileURLToPath(url) : ArrayBuffer.isView(path) ? bytesOf(path).toString() : path;
  if (typeof text !== 'string' || text === '' || text.includes('\0'))
    throw invalid('The path must be a string, a Buffer or a file: URL, and hold no null byte.');
  return text;
}

/** A value that is no object stands for the option `short`. */
export function optionsOf(given: unknown, short = 'encoding'): Options {
  const entries = Object.entries(typeof given === 'object' ? (given ?? {}) : { [short]: given });
  return Object.fromEntries(entries.filter(([, value]) => ['string', 'number', 'boolean'].includes(typeof value)));
}

/** No set-user-id and the like. */
export const modeOf = (mode: unknown, fallback: number): number =>
  (typeof mode === 'string' ? Number.parseInt(mode, 8) : Number(mode ?? fallback)) & 0o777;

export function flagsOf(flags: unknown): number {
  if (typeof flags === 'number') return flags & (O_WRONLY | O_RDWR | O_CREAT | O_EXCL | O_TRUNC | O_APPEND | O_SYNC);
  const text = `${flags}`;
  const base = OPENINGS.get(text.replace(/[sx+]/g, ''));
  if (base === undefined) throw invalid(`"${text}" is not a way to open a file.`);
  return (
    (text.includes('+') ? (base & ~O_WRONLY) | O_RDWR : base) |
    (text.includes('x') ? O_EXCL : 0) |
    (text.includes('s') ? O_SYNC : 0)
  );
}

/** Creating and truncating are writing, even beside O_RDONLY. */
export function actionsOf(flags: number): FileAction[] {
  const reads = (flags & O_RDWR) !== 0 || (flags & O_WRONLY) === 0;
  const writes = (flags & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC | O_APPEND)) !== 0;
  return [...(reads ? ['read' as const] : []), ...(writes ? ['write' as const] : [])];
}

export function dataOf(data: unknown, { encoding = 'utf8' }: Options): Buffer {
  if (ArrayBuffer.isView(data)) return bytesOf(data);
  if (typeof data === 'string') return Buffer.from(data, encoding as BufferEncoding);
  if (Array.isArray(data)) return Buffer.concat(Array.from(data, (chunk) => dataOf(chunk, { encoding })));
  throw invalid('The data must be a string, a Buffer, a typed array or a list of those.');
}

function kindsOf(entry: Stats | Dirent): object {
  return Object.fromEntries(KINDS.map((name) => [name, entry[name]()] as const).map(([name, is]) => [name, () => is]));
}

export function statsOf(stats: Stats): object {
  const { atime, mtime, ctime, birthtime } = stats;
  return Object.assign(Object.create(kindsOf(stats)) as object, optionsOf(stats), { atime, mtime, ctime, birthtime });
}

export function entryOf(entry: Dirent, parentPath: string): object {
  return Object.assign(Object.create(kindsOf(entry)) as object, { name: entry.name, parentPath });
}

function fileError(error: unknown): unknown {
  if (error instanceof MortiseError || !(error instanceof Error) || !('syscall' in error)) return ownError(error);
  return Object.assign(new Error(error.message), optionsOf(error));
}

/** Makes each function asynchronous, with errors that are the bundle's own. It still starts at once, on its caller's stack. */
export function promising(functions: Record<string, (...args: never[]) => unknown>): Record<string, unknown> {
  const front =
    (inner: (...args: never[]) => unknown) =>
    async (...args: never[]): Promise<unknown> => {
      try {
        return await inner(...args);
      } catch (error) {
        throw fileError(error);
      }
    };
  return Object.fromEntries(Object.entries(functions).map(([name, inner]) => [name, front(inner)]));
}
