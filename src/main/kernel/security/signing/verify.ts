import { messageOf } from '../../../../api/errors';
import type { BundleContent } from '../../content/artifact';
import { MANIFEST_PATH, parseManifest } from '../../module/manifest';
import type { Signer } from './certificate';
import { coversEntries, coversManifest, tampered } from './digests';

const BLOCK = /^META-INF\/([^/]*)\.(?:RSA|DSA|EC)$/i;
const SIGNATURE_FILE = /^META-INF\/[^/]*\.SF$/i;
const WEAK_DIGEST = /^(SHA-?1|MD[25])-Digest/im;
const MAX_BLOCKS = 8;
const MAX_BLOCK_BYTES = 256 * 1024;

interface SignatureFiles {
  readonly name: string;
  readonly block: string;
  readonly file: string;
}

const findIgnoringCase = (content: BundleContent, path: string): string | undefined =>
  content.has(path) ? path : content.paths().find((other) => other.toUpperCase() === path.toUpperCase());

export const hasSignatures = (content: BundleContent): boolean => findSignatures(content).length > 0;

/** A block without its signature file, or the reverse, signs nothing. */
function findSignatures(content: BundleContent): SignatureFiles[] {
  const blocks = content.paths().filter((path) => BLOCK.test(path));
  if (blocks.length > MAX_BLOCKS) throw tampered(`it has more than ${MAX_BLOCKS} signature blocks`);
  return blocks.flatMap((block) => {
    const name = block.replace(BLOCK, '$1');
    const file = findIgnoringCase(content, `META-INF/${name}.SF`);
    return file === undefined ? [] : [{ name, block, file }];
  });
}

function read(content: BundleContent, path: string): Uint8Array {
  const bytes = content.read(findIgnoringCase(content, path) ?? path);
  if (!bytes) throw tampered(`${path} is missing`);
  return bytes;
}

async function verifySigners(content: BundleContent, files: SignatureFiles, manifest: Uint8Array): Promise<Signer[]> {
  const { verifyBlock } = await import('./signature-block');
  const block = read(content, files.block);
  const signed = read(content, files.file);
  if (block.length > MAX_BLOCK_BYTES) throw tampered(`${files.block} is larger than ${MAX_BLOCK_BYTES >> 10} KB`);
  let signatures, signatureFile;
  try {
    signatures = verifyBlock(block, signed);
    signatureFile = parseManifest(signed);
  } catch (error) {
    throw tampered(`${files.block} is not a valid signature of ${files.file} (${messageOf(error)})`);
  }
  if (signatures.length === 0 || !coversManifest(signatureFile, manifest, files.name)) return [];
  return signatures.map((signature) => ({ name: files.name, ...signature }));
}

/**
 * Those who signed every file of a bundle, trusted or not. A signature with a weak algorithm counts as none.
 * Throws a BundleException SECURITY_ERROR, which names the entry, if the bundle is not as it was signed.
 */
export async function verifySignatures(content: BundleContent): Promise<Signer[]> {
  const signatures = findSignatures(content);
  if (signatures.length === 0) return [];
  const manifest = read(content, MANIFEST_PATH);
  const signers: Signer[] = [];
  for (const files of signatures) signers.push(...(await verifySigners(content, files, manifest)));
  return signers.length > 0 && coversEntries(parseManifest(manifest), content) ? signers : [];
}

/** For a bundle in which `verifySignatures` found no signer: why, if it looks signed. */
export function whyUnsigned(content: BundleContent): string | undefined {
  const signatures = findSignatures(content);
  if (signatures.length === 0) {
    const half = content.paths().find((path) => BLOCK.test(path) || SIGNATURE_FILE.test(path));
    return half && `It counts as unsigned: ${half} is only one of the two files of a signature. Get an intact copy.`;
  }
  const headers = [...signatures.map(({ file }) => file), MANIFEST_PATH].map((path) =>
    Buffer.from(read(content, path)).toString('latin1'),
  );
  const digest = WEAK_DIGEST.exec(headers.join('\n'))?.[1];
  const weakness = digest
    ? `${digest} digests, which can be forged`
    : 'an algorithm or a key that is too weak, or unknown';
  return `It counts as unsigned: its signature uses ${weakness}. Have it signed again with a current jarsigner and key.`;
}
