// The two layers of digests in a signed JAR: a signature file covers the manifest, and the manifest the entries.
import { BundleException } from '../../../../api';
import type { BundleContent } from '../../content/artifact';
import type { HeaderMap } from '../../module/headers';
import { type Manifest, MANIFEST_PATH, parseManifest } from '../../module/manifest';
import { digestNamed, digestOf } from './algorithms';

export function tampered(problem: string): BundleException {
  return new BundleException('SECURITY_ERROR', `The bundle's signature does not hold: ${problem}.`, {
    remedy:
      'Get an intact copy from its publisher. If you changed it yourself, remove the old signature and sign it again.',
  });
}

/** The files that signing itself writes, and so cannot cover. */
const SIGNATURE_RELATED = /^META-INF\/(?:MANIFEST\.MF|[^/]*\.(?:SF|RSA|DSA|EC)|SIG-[^/.]*(?:\.[a-z\d]{1,3})?)$/i;

/** `weak` means that there are digests, but none in an algorithm that counts. */
type Verdict = 'match' | 'mismatch' | 'weak' | 'absent';

function compare(headers: HeaderMap | undefined, suffix: string, bytes: Uint8Array): Verdict {
  let verdict: Verdict = 'absent';
  for (const [name, value] of headers ?? []) {
    if (!name.toLowerCase().endsWith(suffix)) continue;
    const algorithm = digestNamed(name.slice(0, -suffix.length));
    if (algorithm && !digestOf(algorithm, bytes).equals(Buffer.from(value, 'base64'))) return 'mismatch';
    if (algorithm) verdict = 'match';
    else if (verdict === 'absent') verdict = 'weak';
  }
  return verdict;
}

const hasDigest = (headers: HeaderMap): boolean => [...headers].some(([name]) => /-digest$/i.test(name));

/** The bytes of the main section and of each named one, with the blank lines that end them. */
function splitSections(manifest: Uint8Array): { main: Uint8Array; named: Map<string, Uint8Array> } {
  const text = Buffer.from(manifest).toString('latin1');
  // Further blank lines belong to no section, and mean nothing to a reader.
  const [main = '', ...rest] = text.split(/(?<=(?:\r\n|\n|\r(?!\n)){2})(?!(?<=\r)\n)/);
  const named = new Map<string, string>();
  for (const section of rest.filter((piece) => /[^\r\n]/.test(piece))) {
    const name = parseManifest(Buffer.from(section, 'latin1')).main.get('Name');
    if (name === undefined) throw tampered(`${MANIFEST_PATH} has a section without a name`);
    named.set(name, (named.get(name) ?? '') + section);
  }
  const bytesOf = (piece: string): Uint8Array => Buffer.from(piece, 'latin1');
  return { main: bytesOf(main), named: new Map([...named].map(([name, piece]) => [name, bytesOf(piece)])) };
}

/** Whether a signature file covers the whole manifest. False if its digests are weak; throws if they are wrong. */
export function coversManifest(signatureFile: Manifest, manifest: Uint8Array, signer: string): boolean {
  const whole = compare(signatureFile.main, '-digest-manifest', manifest);
  if (whole !== 'mismatch' && whole !== 'absent') return whole === 'match';

  const { main, named } = splitSections(manifest);
  const verdicts = [compare(signatureFile.main, '-digest-manifest-main-attributes', main)];
  // The JDK lets main headers go unsigned, but here they say what a bundle is and which code starts it.
  if (verdicts[0] === 'mismatch' || verdicts[0] === 'absent') {
    throw tampered(`the main headers of ${MANIFEST_PATH} are not those that ${signer} signed`);
  }
  for (const [name, section] of named) {
    const verdict = compare(signatureFile.sections.get(name), '-digest', section);
    if (verdict === 'absent') throw tampered(`${name} was added after ${signer} signed`);
    if (verdict === 'mismatch') throw tampered(`the manifest section of ${name} was changed after ${signer} signed`);
    verdicts.push(verdict);
  }
  for (const name of signatureFile.sections.keys()) {
    if (!named.has(name)) throw tampered(`${name} was removed after ${signer} signed`);
  }
  return !verdicts.includes('weak');
}

/** Whether the manifest covers every file. False if a digest is weak; throws if a file was changed, added or removed. */
export function coversEntries({ sections }: Manifest, content: BundleContent): boolean {
  for (const [name, headers] of sections) {
    if (hasDigest(headers) && !content.has(name)) throw tampered(`${name} was removed after signing`);
  }
  let strong = true;
  for (const path of content.paths()) {
    if (path.endsWith('/') || SIGNATURE_RELATED.test(path)) continue;
    const verdict = compare(sections.get(path), '-digest', content.read(path) ?? new Uint8Array());
    if (verdict === 'absent') throw tampered(`${path} was added after signing`);
    if (verdict === 'mismatch') throw tampered(`${path} was changed after signing`);
    strong &&= verdict === 'match';
  }
  return strong;
}
