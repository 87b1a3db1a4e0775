import { BundleException } from '../../../api';
import { messageOf, remedyOf } from '../../../api/errors';
import type { Artifact } from '../content/artifact';
import { inFile } from '../content/errors';
import { type FileWarning, LOCAL_PERMISSIONS_PATH, readLocalPermissions } from './policy-files';
import { hasSignatures, type Signer, verifySignatures, whyUnsigned } from './signing';

/** What a revision brings to a check. It is read once, at the install, and stored. */
export interface Credentials {
  readonly signers?: readonly Signer[];
  /** The encoded lines of permissions.perm, if there is one. */
  readonly permissions?: readonly string[];
  readonly warnings?: readonly FileWarning[];
}

const verified = new WeakMap<Artifact, readonly Signer[]>();

/** Verifies an artifact's signatures. Until then, no revision can be made of a signed one. */
export async function verify(artifact: Artifact, name: string): Promise<Artifact> {
  try {
    verified.set(artifact, await verifySignatures(artifact.content));
    return artifact;
  } catch (error) {
    throw inFile(name, error);
  }
}

function signersOf(artifact: Artifact, name: string): readonly Signer[] {
  if (!hasSignatures(artifact.content)) return [];
  // Content that is read in place could change under its signature.
  const signers = 'archive' in artifact.origin ? verified.get(artifact) : undefined;
  if (signers) return signers;
  throw new BundleException('SECURITY_ERROR', `${name} is signed, but its signatures have not been verified.`);
}

/** Why content that looks signed has no signer. */
export function signatureWarningOf(holder: Pick<Artifact, 'content'>, { signers }: Credentials): string | undefined {
  try {
    return signers ? undefined : whyUnsigned(holder.content);
  } catch {
    // The file of a `reference:` bundle may have gone.
    return undefined;
  }
}

export function credentialsOf(artifact: Artifact, name: string): Credentials {
  const signers = signersOf(artifact, name);
  const signed = signers.length > 0 ? { signers } : {};
  if (!artifact.content.has(LOCAL_PERMISSIONS_PATH)) return signed;
  try {
    const { permissions, warnings } = readLocalPermissions(
      artifact.content.read(LOCAL_PERMISSIONS_PATH) ?? new Uint8Array(),
    );
    return { ...signed, permissions: permissions.map(String), warnings };
  } catch (error) {
    throw new BundleException('SECURITY_ERROR', `${name}: ${LOCAL_PERMISSIONS_PATH}: ${messageOf(error)}`, {
      remedy: remedyOf(error),
    });
  }
}
