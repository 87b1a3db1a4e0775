import * as fs from 'node:fs';
import { promisify } from 'node:util';
import { bytesOf, dataOf, invalid, type Options, optionsOf, promising, statsOf } from './values';

const [read, write, readFile, writeFile] = [
  promisify(fs.read),
  promisify(fs.write),
  promisify(fs.readFile),
  promisify(fs.writeFile),
];
const [fstat, ftruncate, fsync] = [promisify(fs.fstat), promisify(fs.ftruncate), promisify(fs.fsync)];

/** Gives a bundle bytes as it has asked for them: as text, or in its own Buffer. */
export type Decode = (bytes: Buffer, options: Options) => unknown;

/** A file descriptor. It is closed only once nothing uses it, since its number may then be given to any other file. */
export class OpenFile {
  readonly #pending = new Set<Promise<unknown>>();
  #closed: Promise<void> | undefined;

  constructor(private readonly fd: number) {}

  async use<T>(operation: (fd: number) => Promise<T>): Promise<T> {
    if (this.#closed) throw Object.assign(new Error('The file is closed.'), { code: 'EBADF' });
    const result = operation(this.fd);
    this.#pending.add(result);
    return result.finally(() => this.#pending.delete(result));
  }

  readAll(): Promise<Buffer> {
    return this.use((fd) => readFile(fd));
  }

  writeAll(data: Buffer): Promise<void> {
    return this.use((fd) => writeFile(fd, data));
  }

  close(): Promise<void> {
    return (this.#closed ??= Promise.allSettled(this.#pending).then(() => fs.closeSync(this.fd)));
  }
}

/** The part of a buffer that `read` or `write` means, given one by one or as options. */
function spanOf(buffer: unknown, rest: unknown[]): { bytes: Uint8Array; position: number | null } {
  if (!ArrayBuffer.isView(buffer)) throw invalid('The buffer must be a Buffer or a typed array.');
  const [first, second, third] = rest;
  const given = typeof first === 'object' && first ? first : { offset: first, length: second, position: third };
  const { offset = 0, length = buffer.byteLength - Number(offset), position = -1 } = optionsOf(given);
  if (!(Number(offset) >= 0 && Number(offset) + Number(length) <= buffer.byteLength))
    throw invalid('The range lies outside the buffer.');
  const bytes = new Uint8Array(buffer.buffer, buffer.byteOffset + Number(offset), Number(length));
  return { bytes, position: Number(position) < 0 ? null : Number(position) };
}

/** A FileHandle. It was checked when it was opened, and serves whoever holds it. */
export function handleOf(file: OpenFile, decode: Decode, close: () => Promise<void>): object {
  const writeAll = (data: unknown, options: unknown): Promise<void> => file.writeAll(dataOf(data, optionsOf(options)));
  const sync = (): Promise<void> => file.use(fsync);
  const handle = promising({
    async read(buffer: unknown, ...rest: unknown[]) {
      const { bytes, position } = spanOf(buffer, rest);
      // Through a copy: the bundle could detach its buffer while another thread writes to it.
      const copy = Buffer.alloc(bytes.length);
      const { bytesRead } = await file.use((fd) => read(fd, copy, 0, copy.length, position));
      bytes.set(copy.subarray(0, bytesRead));
      return { bytesRead, buffer };
    },
    async write(buffer: unknown, ...rest: unknown[]) {
      const { bytes, position } =
        typeof buffer === 'string'
          ? spanOf(dataOf(buffer, optionsOf(rest[1])), [0, undefined, rest[0]])
          : spanOf(buffer, rest);
      const { bytesWritten } = await file.use((fd) => write(fd, bytesOf(bytes), 0, bytes.length, position));
      return { bytesWritten, buffer };
    },
    readFile: async (options: unknown) => decode(await file.readAll(), optionsOf(options)),
    writeFile: writeAll,
    appendFile: writeAll,
    stat: async () => statsOf(await file.use((fd) => fstat(fd))),
    truncate: (length: unknown = 0) => file.use((fd) => ftruncate(fd, Number(length))),
    sync,
    datasync: sync,
    close,
  });
  return Object.assign(handle, { [Symbol.asyncDispose]: handle.close });
}
