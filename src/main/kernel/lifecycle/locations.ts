import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BundleException, type BundleInput, SecurityException, URLStreamHandlerService } from '../../../api';
import { messageOf, remedyOf } from '../../../api/errors';
import type { Chain } from '../calls';
import { readArtifact, readInput } from '../content';
import type { Artifact } from '../content/artifact';
import type { Kernel } from '../kernel';
import { verify } from '../security/credentials';
import { inertError, withInertCause } from '../security/errors';
import { FilePolicy } from '../security/file-policy';
import { fetchAs } from '../security/network-policy';
import { hasSignatures } from '../security/signing';

const DOWNLOAD_TIMEOUT_MS = 120_000;

/** Nothing for a path. One letter is a Windows drive. */
function schemeOf(location: string): string | undefined {
  return /^([a-z][a-z\d+.-]+):/i.exec(location)?.[1]?.toLowerCase();
}

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The path behind a `file:` or `reference:` URL, or a plain path. Nothing for other URLs. */
export function pathOf(location: string): string | undefined {
  const url = location.replace(/^reference:/i, '');
  const scheme = schemeOf(url);
  if (scheme === undefined) return resolve(url);
  if (scheme !== 'file') return undefined;
  const rest = url.slice('file:'.length).replace(/#.*/s, '');
  // OSGi launchers write relative ones, such as file:bundles/a.jar.
  return rest.startsWith('/')
    ? fileURLToPath(`file:${rest.replace(/%(?![\da-f]{2})|\?/gi, encodeURIComponent)}`)
    : resolve(unescaped(rest));
}

/** What to call a location in a message. */
export function fileNameOf(location: string): string {
  if (schemeOf(location) === undefined) return basename(location);
  const path = location
    .replace(/^(reference:)?file:/i.test(location) ? /#.*/s : /[?#].*/s, '')
    .replace(/(?<!\/)\/+$/, '');
  return unescaped(path.replace(/^.*\/|^[^:]*:/s, '')) || location;
}

async function download(kernel: Kernel, url: string, chain: Chain): Promise<BundleInput> {
  const { response } = await fetchAs(kernel, chain, url, { signal: AbortSignal.timeout(DOWNLOAD_TIMEOUT_MS) });
  if (response.ok) return response.body ?? new Uint8Array();
  await response.body?.cancel();
  throw new Error(`the server answered ${response.status} ${response.statusText}`);
}

export async function openUrl(kernel: Kernel, url: string, scheme: string, chain: Chain): Promise<BundleInput> {
  if (scheme === 'http' || scheme === 'https') return download(kernel, url, chain);
  const handler = kernel.hooks
    .registrations(URLStreamHandlerService)
    .find(({ properties }) => [properties.get('url.handler.protocol')].flat().includes(scheme));
  // The handler reads for those who asked, and has no more right to than they.
  const open = (service: URLStreamHandlerService) => kernel.calls.within(chain, () => service.open(url));
  const input = handler && kernel.hooks.call(handler, open);
  if (input) return input;
  throw new BundleException('READ_ERROR', `${url}: nothing handles ${scheme}: URLs.`, {
    remedy: 'Use a file:, reference:, http: or https: URL, or start the bundle that handles this scheme.',
  });
}

async function readPath(kernel: Kernel, path: string, reference: boolean, chain: Chain): Promise<Artifact> {
  if (chain.length > 0) {
    const files = new FilePolicy(kernel, chain);
    const real = files.follow(path, 'read');
    if (statSync(real, { throwIfNoEntry: false })?.isDirectory()) files.below(real, 'read');
    path = real;
  }
  const artifact = await readArtifact({ path, reference });
  // A signed bundle is copied all the same, or it could change under its signature.
  return reference && hasSignatures(artifact.content) ? readArtifact({ path }) : artifact;
}

async function read(kernel: Kernel, location: string, input: BundleInput | undefined, chain: Chain): Promise<Artifact> {
  const name = fileNameOf(location);
  if (input) return readArtifact({ name, bytes: await readInput(input) });
  const scheme = schemeOf(location);
  const path = pathOf(location);
  if (path !== undefined) return readPath(kernel, path, scheme === 'reference', chain);
  if (scheme === 'reference') throw new Error('reference: takes only a file: URL');
  return read(kernel, location, await openUrl(kernel, location.replace(/#.*/s, ''), scheme ?? '', chain), chain);
}

/** Reads a bundle from `input`, or else from its location, and verifies it. `chain` is who asks. */
export async function readLocation(
  kernel: Kernel,
  location: string,
  input?: BundleInput,
  chain: Chain = [],
): Promise<Artifact> {
  try {
    return await verify(await read(kernel, location, input, chain), fileNameOf(location));
  } catch (error) {
    if (error instanceof BundleException || error instanceof SecurityException) throw withInertCause(error);
    // fetch says only "fetch failed", and keeps the reason in its cause.
    const reason = messageOf(error instanceof TypeError && error.cause ? error.cause : error).replace(/\.$/, '');
    throw new BundleException('READ_ERROR', `${location} could not be read: ${reason}.`, {
      remedy: remedyOf(error) ?? 'Check the location, and try again.',
      cause: inertError(error),
    });
  }
}
