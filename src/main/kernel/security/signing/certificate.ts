import { X509Certificate } from 'node:crypto';
import type { SignerCertificate } from '../../../../api';

/** A certificate as plain data, fit for storage and for the console. */
export interface Certificate extends SignerCertificate {
  /** How many authorities may stand between it and a signer, or -1 if it may not issue certificates. */
  readonly pathLength: number;
  /** Whether its key usages allow signing code. */
  readonly signsCode: boolean;
  /** Whether its issuer signed it with a digest that can be forged. */
  readonly weaklySigned: boolean;
}

export interface Signer {
  /** The name of its files in META-INF, without the extension. */
  readonly name: string;
  /** The signer's certificate first. Each was verified to be issued by the next, but anyone can make such a chain. */
  readonly chain: readonly Certificate[];
  readonly timestamp?: Timestamp;
}

/** An authority's word that a signature existed at a time (RFC 3161). Anyone can make one, too. */
export interface Timestamp {
  readonly time: number;
  /** The authority's certificate first. */
  readonly chain: readonly Certificate[];
}

/** What bundles and the console are told of a certificate. */
export function publicPartOf({
  subject,
  issuer,
  serial,
  notBefore,
  notAfter,
  sha256,
  pem,
}: Certificate): SignerCertificate {
  return { subject, issuer, serial, notBefore, notAfter, sha256, pem };
}

/** Far longer than any real chain. */
export const MAX_CHAIN_LENGTH = 16;

/** Keys that the JDK does not accept on a JAR. */
export function hasWeakKey(certificate: Certificate): boolean {
  const { modulusLength, namedCurve = '' } = new X509Certificate(certificate.pem).publicKey.asymmetricKeyDetails ?? {};
  return (modulusLength ?? Infinity) < 1024 || Number(/\d{3}/.exec(namedCurve)?.[0] ?? Infinity) < 224;
}

/** Whether `issuer` signed `certificate` and had the right to, where `depth` is the latter's place in the chain. */
export function hasIssued(issuer: Certificate, certificate: Certificate, depth: number): boolean {
  if (issuer.pathLength < depth || certificate.weaklySigned) return false;
  if (issuer.subject.toLowerCase() !== certificate.issuer.toLowerCase()) return false;
  const parent = new X509Certificate(issuer.pem);
  const child = new X509Certificate(certificate.pem);
  return child.checkIssued(parent) && child.verify(parent.publicKey) && !hasWeakKey(issuer);
}

/** A renewed certificate has the name and the key of the old one. */
export function isSameHolder(a: Certificate, b: Certificate): boolean {
  return a.subject === b.subject && new X509Certificate(a.pem).publicKey.equals(new X509Certificate(b.pem).publicKey);
}

/** Follows a certificate's issuers as far as they can be proved. */
export function buildChain(first: Certificate, candidates: readonly Certificate[]): Certificate[] {
  const chain: Certificate[] = [];
  for (let next: Certificate | undefined = first; next && chain.length < MAX_CHAIN_LENGTH;) {
    const last: Certificate = next;
    const depth = chain.push(last) - 1;
    next = candidates.find((other) => hasIssued(other, last, depth) && !chain.some((it) => isSameHolder(it, other)));
  }
  return chain;
}
