import { closeSync, openSync, readSync } from 'node:fs';
import { asBundleException } from './errors';

/** Random access to an archive. A slice that passes the end comes back short. */
export interface ByteSource {
  readonly size: number;
  slice(start: number, length: number): Buffer;
}

export function memorySource(bytes: Uint8Array): ByteSource {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return { size: bytes.length, slice: (start, length) => buffer.subarray(start, start + length) };
}

/** Keeps no descriptor open, so there is nothing to release and the file stays replaceable on Windows. */
export function fileSource(path: string, size: number): ByteSource {
  function slice(start: number, length: number): Buffer {
    const buffer = Buffer.allocUnsafe(Math.max(0, Math.min(length, size - start)));
    if (buffer.length === 0) return buffer;
    let descriptor: number | undefined;
    try {
      descriptor = openSync(path, 'r');
      return buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, start));
    } catch (error) {
      throw asBundleException(error);
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }
  return { size, slice };
}
