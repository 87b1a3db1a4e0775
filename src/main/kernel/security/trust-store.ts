import type { Kernel } from '../kernel';
import type { Documents } from '../storage';
import { type Certificate, type Signer, signingTime, trustedChain, trustedNames } from './signing';

/** The certificates that the operator trusts, under their fingerprints. */
export class TrustStore {
  #anchors: readonly Certificate[] = [];

  constructor(private readonly kernel: Kernel) {}

  get anchors(): readonly Certificate[] {
    return this.#anchors;
  }

  load(): void {
    this.#anchors = this.#documents.entries().map(([, certificate]) => certificate);
  }

  add(certificates: readonly Certificate[]): void {
    this.#change(() => certificates.forEach((certificate) => this.#documents.set(certificate.sha256, certificate)));
  }

  remove(sha256: string): void {
    this.#change(() => this.#documents.delete(sha256));
  }

  /** As far as the last trusted certificate, or nothing if the signer is not trusted now. */
  chainOf(signer: Signer, anchors = this.#anchors): Certificate[] | undefined {
    return trustedChain(signer, anchors, this.kernel.host.now());
  }

  signingTimeOf(signer: Signer): number | undefined {
    return signingTime(signer, this.#anchors, this.kernel.host.now());
  }

  namesOf(signers: readonly Signer[]): string[][] {
    return trustedNames(signers, this.#anchors, this.kernel.host.now());
  }

  /** The next moment at which time alone may change the trust in these signers. */
  nextChange(signers: readonly Signer[]): number {
    const now = this.kernel.host.now();
    const stamps = signers.flatMap(({ timestamp }) => timestamp ?? []);
    const chains = [...signers, ...stamps].flatMap(({ chain }) => chain);
    const certificates = signers.length > 0 ? [...this.#anchors, ...chains] : [];
    return certificates
      .flatMap(({ notBefore, notAfter }) => [notBefore, notAfter + 1])
      .concat(stamps.map(({ time }) => time))
      .reduce((next, moment) => (moment > now && moment < next ? moment : next), Infinity);
  }

  get #documents(): Documents<Certificate> {
    return this.kernel.store.documents<Certificate>('trust');
  }

  #change(write: () => void): void {
    this.kernel.store.transaction(write);
    this.load();
    this.kernel.security.changed();
  }
}
