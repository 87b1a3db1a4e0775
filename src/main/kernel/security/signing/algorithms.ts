import { createHash } from 'node:crypto';

/** The digests that count, by object identifier. MD2, MD5 and SHA-1 are absent: the JDK no longer accepts them. */
export const DIGESTS: ReadonlyMap<string, string> = new Map(
  [
    'sha256',
    'sha384',
    'sha512',
    'sha224',
    'sha512-224',
    'sha512-256',
    'sha3-224',
    'sha3-256',
    'sha3-384',
    'sha3-512',
  ].map((name, index) => [`2.16.840.1.101.3.4.2.${index + 1}`, name]),
);

export const RSASSA_PSS = '1.2.840.113549.1.1.10';

/** MD2, MD4, MD5 and SHA-1, each with RSA, DSA or ECDSA. */
export const WEAK_SIGNATURES: ReadonlySet<string> = new Set([
  '1.2.840.113549.1.1.2',
  '1.2.840.113549.1.1.3',
  '1.2.840.113549.1.1.4',
  '1.2.840.113549.1.1.5',
  '1.2.840.10040.4.3',
  '1.2.840.10045.4.1',
  '1.3.14.3.2.3',
  '1.3.14.3.2.13',
  '1.3.14.3.2.27',
  '1.3.14.3.2.29',
]);

/** Node's name for a digest that a manifest calls `SHA-256`, `SHA256`, `SHA-512/256` or `SHA3-256`, if it counts. */
export function digestNamed(name: string): string | undefined {
  const spelled = name.toLowerCase().replace(/^sha-/, 'sha').replace('/', '-');
  return [...DIGESTS.values()].find((known) => known === spelled);
}

export const digestOf = (algorithm: string, bytes: Uint8Array): Buffer => createHash(algorithm).update(bytes).digest();
