import { webcrypto } from 'node:crypto';
import { across, Backing, ownError, words } from './boundary';

const keys = new Backing<webcrypto.CryptoKey>();
const SUBTLE =
  'decrypt deriveBits deriveKey digest encrypt exportKey generateKey importKey sign unwrapKey verify wrapKey';

export class CryptoKey {
  get algorithm(): object {
    return structuredClone({ ...keys.of(this).algorithm });
  }

  get usages(): string[] {
    return [...keys.of(this).usages];
  }
}
keys.forward(CryptoKey, 'CryptoKey', { getters: 'type extractable' });

/** A key is an argument, or the `public` member of an algorithm. */
function toHost(value: unknown): unknown {
  const peer = keys.find((value as { public?: unknown } | null | undefined)?.public);
  return keys.find(value) ?? (peer ? { ...(value as object), public: peer } : value);
}

function fromHost(value: unknown): unknown {
  if (value instanceof globalThis.CryptoKey) return keys.attach(new CryptoKey(), () => value as webcrypto.CryptoKey);
  const { publicKey, privateKey } = Object(value) as Partial<webcrypto.CryptoKeyPair>;
  return publicKey ? { publicKey: fromHost(publicKey), privateKey: fromHost(privateKey) } : structuredClone(value);
}

function subtleMethod(name: string): (...args: unknown[]) => Promise<unknown> {
  const { subtle } = webcrypto;
  return async (...args) => {
    try {
      return fromHost(await Reflect.apply(Reflect.get(subtle, name) as () => unknown, subtle, args.map(toHost)));
    } catch (error) {
      throw ownError(error);
    }
  };
}

export const crypto = {
  getRandomValues: (array: Uint8Array<ArrayBuffer>): Uint8Array => across(() => webcrypto.getRandomValues(array)),
  randomUUID: (): string => webcrypto.randomUUID(),
  subtle: Object.fromEntries(words(SUBTLE).map((name) => [name, subtleMethod(name)])),
};
