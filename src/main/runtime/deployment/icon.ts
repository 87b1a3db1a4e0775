import { createReadStream } from 'node:fs';
import { messageOf } from '../../../api/errors';
import type { Chain } from '../../kernel/calls';
import type { Kernel } from '../../kernel/kernel';
import { pathOf } from '../../kernel/lifecycle/locations';
import { FilePolicy } from '../../kernel/security/file-policy';
import { fetchAs } from '../../kernel/security/network-policy';
import { decodeText } from '../../kernel/text';
import type { Source } from './checks';

const MAX_ICON_BYTES = 256 * 1024;
const DOWNLOAD_MS = 5_000;
const TYPES = { png: '\x89PNG', jpeg: '\xff\xd8\xff', gif: 'GIF8', webp: 'RIFF', 'x-icon': '\0\0\x01\0', bmp: 'BM' };

/** For whom an address is read. */
export interface Reader {
  /** The bundles that ask. */
  readonly chain?: Chain;
  /** Throws if the user who asks may not have the runtime read a file or a URL. */
  beforeFetch?(): void;
}

export const isAddress = (icon: string): boolean => /^[a-z][a-z\d+.-]+:/i.test(icon);

function dataUrl(bytes: Uint8Array): string {
  if (bytes.length > MAX_ICON_BYTES) throw new Error(`it is larger than ${MAX_ICON_BYTES >> 10} KB`);
  const buffer = Buffer.from(bytes);
  const [binary] =
    Object.entries(TYPES).find(([, magic]) => buffer.toString('latin1', 0, magic.length) === magic) ?? [];
  if (binary) return `data:image/${binary};base64,${buffer.toString('base64')}`;
  if (/^\s*<[^]*?(?<=<)svg[\s>]/.test(decodeText(bytes)))
    return `data:image/svg+xml;base64,${buffer.toString('base64')}`;
  throw new Error('it is not an image');
}

async function open(
  kernel: Kernel,
  { chain = [], beforeFetch }: Reader,
  address: string,
): Promise<AsyncIterable<Uint8Array> | Uint8Array[]> {
  const isInline = /^data:/i.test(address);
  if (!isInline) beforeFetch?.();
  const signal = AbortSignal.timeout(DOWNLOAD_MS);
  const path = pathOf(address);
  if (path !== undefined) return createReadStream(new FilePolicy(kernel, chain).follow(path, 'read'), { signal });
  const response = isInline ? await fetch(address) : (await fetchAs(kernel, chain, address, { signal })).response;
  if (response.ok) return response.body ?? [];
  await response.body?.cancel();
  throw new Error(`the server answered ${response.status}`);
}

async function download(kernel: Kernel, reader: Reader, address: string): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of await open(kernel, reader, address)) {
    chunks.push(chunk);
    if ((size += chunk.length) > MAX_ICON_BYTES) break;
  }
  return Buffer.concat(chunks);
}

function inPackage({ record, read }: Source, icon: string): Uint8Array {
  const resource = record.resources.find(({ path }) => path === icon.replace(/^\.?\//, ''));
  if (!resource) throw new Error('it is not in the package');
  return read(resource.sha256);
}

/** A local copy of the icon. A package can do without one, so a failure is only a warning. */
export async function copyIcon(
  kernel: Kernel,
  reader: Reader,
  source: Source,
  icon: string,
): Promise<{ icon?: string; warning?: string }> {
  try {
    return { icon: dataUrl(isAddress(icon) ? await download(kernel, reader, icon) : inPackage(source, icon)) };
  } catch (error) {
    return { warning: `The icon ${icon.slice(0, 200)} was left out: ${messageOf(error).replace(/\.$/, '')}.` };
  }
}
