import { pipeline } from 'node:stream/promises';
import { crc32, createDeflateRaw, deflateRawSync, inflateRawSync } from 'node:zlib';
import { DEFLATED, STORED } from './zip';

const WORTH_DEFLATING = 128;
const LEVEL = 3;

/** A file as a ZIP archive holds it. */
export interface Packed {
  readonly method: number;
  readonly crc: number;
  /** Expanded. */
  readonly size: number;
  readonly parts: readonly Uint8Array[];
}

export const lengthOf = (parts: readonly Uint8Array[]): number => parts.reduce((sum, { length }) => sum + length, 0);

/** Unlike `Buffer.concat`, it gives memory of its own. */
export function joined(parts: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(lengthOf(parts));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

export function pack(bytes: Uint8Array): Packed {
  const method = bytes.length < WORTH_DEFLATING ? STORED : DEFLATED;
  // Copied, since zlib's result holds on to a much larger chunk.
  const part = method === STORED ? bytes : new Uint8Array(deflateRawSync(bytes, { level: LEVEL }));
  return { method, crc: crc32(bytes), size: bytes.length, parts: [part] };
}

/** Never holds the whole file expanded. */
export async function packStream(chunks: AsyncIterable<Uint8Array>): Promise<Packed> {
  const packed = { method: DEFLATED, crc: 0, size: 0, parts: [] as Uint8Array[] };
  async function* measured(): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      if (chunk.length === 0) continue;
      packed.crc = crc32(chunk, packed.crc);
      packed.size += chunk.length;
      yield chunk;
    }
  }
  await pipeline(measured, createDeflateRaw({ level: LEVEL }), async (parts: AsyncIterable<Uint8Array>) => {
    for await (const part of parts) packed.parts.push(part);
  });
  return packed;
}

export function unpack({ method, parts }: Packed): Uint8Array {
  return method === STORED ? joined(parts) : new Uint8Array(inflateRawSync(joined(parts)));
}
