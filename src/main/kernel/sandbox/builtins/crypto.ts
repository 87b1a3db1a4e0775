import * as host from 'node:crypto';
import { across, fronted, frontsOf } from '../globals/boundary';
import { crypto } from '../globals/crypto';
import type { BuiltinContext } from '.';

/** Random numbers and digests. Keys and ciphers are in Web Crypto. */
export function makeCrypto(context: BuiltinContext): object {
  /** Copies into the bundle's own kind of Buffer. */
  function ownBuffer(bytes: Uint8Array): Uint8Array {
    return (context.builtin('buffer') as { Buffer: typeof Buffer }).Buffer.from(new Uint8Array(bytes).buffer);
  }
  function digester(inner: host.Hash | host.Hmac): object {
    const front = {
      update(data: string, encoding: BufferEncoding): object {
        across(() => inner.update(data, encoding));
        return front;
      },
      digest(encoding?: BufferEncoding): string | Uint8Array {
        const bytes = across(() => inner.digest());
        return encoding ? across(() => bytes.toString(encoding)) : ownBuffer(bytes);
      },
    };
    return front;
  }
  return {
    ...crypto,
    webcrypto: crypto,
    ...frontsOf(host, 'randomFillSync timingSafeEqual getHashes'),
    randomBytes: fronted((size: number) => ownBuffer(host.randomBytes(size))),
    randomInt: fronted((min: number, max?: number) =>
      max === undefined ? host.randomInt(min) : host.randomInt(min, max),
    ),
    createHash: fronted((algorithm: unknown) => digester(host.createHash(`${algorithm}`))),
    createHmac: fronted((algorithm: unknown, key: string | Uint8Array) =>
      digester(host.createHmac(`${algorithm}`, key)),
    ),
  };
}
