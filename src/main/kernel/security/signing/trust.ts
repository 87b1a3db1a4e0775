import { type Certificate, hasIssued, isSameHolder, type Signer } from './certificate';

function anchored(
  chain: readonly Certificate[],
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
  return trusted;
}

/** When the signature was made, if an authority says so that is trusted at `now`. */
export function signingTime(
  { timestamp }: Signer,
  anchors: readonly Certificate[],
  now: number | Date,
): number | undefined {
  return timestamp && timestamp.time <= +now && anchored(timestamp.chain, anchors, now) ? timestamp.time : undefined;
}

/**
 * The signer's chain as far as a trust anchor, or nothing if it holds neither at `now` nor at its signing time. Only
 * these names may be matched against a policy: whatever follows the last anchor is the signer's own claim.
 */
export function trustedChain(
  signer: Signer,
  anchors: readonly Certificate[],
  now: number | Date,
): Certificate[] | undefined {
  const then = signingTime(signer, anchors, now);
  const [present, past] = [now, then].map((time) =>
    time === undefined ? undefined : anchored(signer.chain, anchors, time),
  );
  const trusted = (past?.length ?? 0) > (present?.length ?? 0) ? past : present;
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
