import { type Certificate, hasIssued, isSameHolder, type Signer } from './certificate';

/**
 * The signer's chain as far as a trust anchor, or nothing if it is not trusted at `now`. Only these names may be
 * matched against a policy: whatever follows the last anchor is the signer's own claim.
 */
export function trustedChain(
  { chain }: Signer,
  anchors: readonly Certificate[],
  now: number | Date,
): Certificate[] | undefined {
  const current = ({ notBefore, notAfter }: Certificate): boolean => notBefore <= +now && +now <= notAfter;
  const usable = anchors.filter(current);
  let trusted: Certificate[] | undefined;
  for (const [depth, certificate] of chain.entries()) {
    const below = chain.slice(0, depth);
    const child = below.at(-1);
    // An anchor's own limits count, not those of the copy that the signer brought.
    const same = usable.find((it) => isSameHolder(it, certificate) && (!child || hasIssued(it, child, depth - 1)));
    if (same) trusted = [...below, same];
    if (!same && !current(certificate)) break;
    const issuer = usable.find((it) => !isSameHolder(it, certificate) && hasIssued(it, certificate, depth));
    if (issuer && current(certificate)) trusted = [...below, certificate, issuer];
  }
  return trusted?.[0]?.signsCode ? trusted : undefined;
}

export function isTrusted(signer: Signer, anchors: readonly Certificate[], now: number | Date): boolean {
  return trustedChain(signer, anchors, now) !== undefined;
}

/** What a bundle subject's `signers` and a signer condition take: the names in the chain of each trusted signer. */
export function trustedNames(
  signers: readonly Signer[],
  anchors: readonly Certificate[],
  now: number | Date,
): string[][] {
  return signers.flatMap((signer) => {
    const chain = trustedChain(signer, anchors, now);
    return chain ? [chain.map(({ subject }) => subject)] : [];
  });
}
