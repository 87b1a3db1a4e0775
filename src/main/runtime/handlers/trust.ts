import type { Output } from '../../../contract';
import type { policyProcedures } from '../../../contract/policy';
import { callError } from '../../../contract/transport/failures';
import type { Kernel } from '../../kernel/kernel';
import type { BundleRecord } from '../../kernel/lifecycle/record';
import { type Certificate, publicPartOf, readCertificates, type Signer } from '../../kernel/security/signing';
import type { Handlers } from '../context';

type TrustProcedures = Pick<typeof policyProcedures, keyof typeof policyProcedures & `trust.${string}`>;

const signersOf = ({ generation }: BundleRecord): readonly Signer[] => generation.credentials.signers ?? [];

async function read(source: string | Uint8Array): Promise<Certificate[]> {
  const certificates = await readCertificates(typeof source === 'string' ? Buffer.from(source) : source);
  return [...new Map(certificates.map((certificate) => [certificate.sha256, certificate])).values()];
}

function preview({ security: { trust }, table }: Kernel, certificates: Certificate[]): Output<'trust.preview'> {
  const anchors = [...trust.anchors, ...certificates];
  return {
    certificates: certificates.map((certificate) => ({
      ...publicPartOf(certificate),
      trusted: trust.anchors.some(({ sha256 }) => sha256 === certificate.sha256),
      authority: certificate.pathLength >= 0,
    })),
    bundles: table.all().flatMap((record) => {
      const gained = signersOf(record).find((signer) => !trust.chainOf(signer) && trust.chainOf(signer, anchors));
      const { id, revision } = record;
      const signer = gained?.chain[0]?.subject;
      const label = revision.symbolicName ?? record.label;
      return signer === undefined ? [] : { id, label, version: String(revision.version), signer };
    }),
  };
}

function dependents({ security: { trust }, table }: Kernel, sha256: string): Output<'trust.dependents'> {
  const others = trust.anchors.filter((anchor) => anchor.sha256 !== sha256);
  const own = trust.anchors.filter((anchor) => anchor.sha256 === sha256);
  return table.all().flatMap((record) => {
    const trusted = signersOf(record).filter((signer) => trust.chainOf(signer));
    const relies = trusted.some((signer) => !trust.chainOf(signer, others));
    return relies || trusted.some((signer) => trust.chainOf(signer, own)) ? { id: record.id, relies } : [];
  });
}

/** `settle` waits until what a change lets resolve has. */
export function trustHandlers(kernel: Kernel, settle: () => Promise<void>): Handlers<TrustProcedures> {
  const { trust } = kernel.security;
  return {
    'trust.list': () => trust.anchors.map(publicPartOf),
    'trust.preview': async ({ source }) => preview(kernel, await read(source)),
    'trust.dependents': ({ sha256 }) => dependents(kernel, sha256),
    async 'trust.add'({ source }) {
      const certificates = await read(source);
      trust.add(certificates);
      await settle();
      return certificates.map(publicPartOf);
    },
    async 'trust.remove'({ sha256 }) {
      if (!trust.anchors.some((anchor) => anchor.sha256 === sha256))
        throw callError('NOT_FOUND', 'No trusted certificate has that fingerprint.');
      trust.remove(sha256);
      await settle();
      return {};
    },
  };
}
