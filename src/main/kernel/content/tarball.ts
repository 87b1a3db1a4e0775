import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { entries as tarEntries } from 'tar/core';
import { BundleException } from '../../../api';
import { messageOf } from '../../../api/errors';
import type { BundleContent } from './artifact';
import { contentOf, type Entries, entryName, rooted } from './entries';
import { damaged, errorCode, readError } from './errors';
import { linkOutside } from './folder';
import { checkArchiveSize, checkExpandedSize, checkNameLength, EntryBudget } from './limits';
import { lengthOf, pack, type Packed, packStream, unpack } from './packed';

const FILE_TYPES: readonly string[] = ['File', 'OldFile', 'ContiguousFile'];
const MAX_LINK_HOPS = 16;
/** Streams cost more time than they save memory for a smaller file. */
const WORTH_STREAMING = 2 ** 18;

const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

async function* expanded(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  if (!isGzip(bytes)) return yield bytes;
  let size = 0;
  for await (const chunk of createGunzip({ chunkSize: 256 * 1024 }).end(bytes) as AsyncIterable<Buffer>) {
    checkExpandedSize((size += chunk.length));
    yield chunk;
  }
}

/** An entry that is no part of the bundle has no `name`. */
async function* members(bytes: Uint8Array) {
  for await (const entry of tarEntries(expanded(bytes), { strict: true })) {
    yield { entry, name: entryName(entry.path), isFile: FILE_TYPES.includes(entry.type) };
  }
}

/** Keeps no content, so that a bomb is refused in little memory. Gives the file that each link stands for. */
async function survey(bytes: Uint8Array): Promise<Map<string, string>> {
  const budget = new EntryBudget();
  const sizes = new Map<string, number>();
  const links = new Map<string, string>();
  for await (const { entry, name, isFile } of members(bytes)) {
    const target = entry.linkpath ?? '';
    budget.spend(entry.path, entry.size);
    checkNameLength(target);
    if (!name) continue;
    if (isFile) sizes.set(name, entry.size);
    else if (entry.type === 'Link' || (entry.type === 'SymbolicLink' && posix.isAbsolute(target))) {
      links.set(name, posix.normalize(target));
    } else if (entry.type === 'SymbolicLink') {
      links.set(name, posix.join(posix.dirname(name), target));
    }
  }
  const copies = new Map([...links.keys()].map((name) => [name, targetOf(name, links)]));
  for (const [name, target] of copies) budget.grow(name, sizes.get(target) ?? 0);
  return copies;
}

function targetOf(name: string, links: ReadonlyMap<string, string>): string {
  let target = name;
  for (let hops = 0; hops <= MAX_LINK_HOPS; hops++) target = links.get(target) ?? target;
  if (/^(\/|\.\.(\/|$))/.test(target)) throw linkOutside(name);
  return target;
}

/** A link becomes a copy of the file that it leads to. One to a folder or to nothing is left out, as by `npm pack`. */
async function packFiles(bytes: Uint8Array, copies: ReadonlyMap<string, string>): Promise<Map<string, Packed>> {
  const files = new Map<string, Packed>();
  let held = 0;
  for await (const { entry, name, isFile } of members(bytes)) {
    if (!name || !isFile) continue;
    const file = entry.size < WORTH_STREAMING ? pack(await entry.bytes()) : await packStream(entry.body);
    checkArchiveSize((held += lengthOf(file.parts) - lengthOf(files.get(name)?.parts ?? [])));
    files.set(name, file);
  }
  for (const [name, target] of copies) {
    const file = files.get(target);
    if (file) files.set(name, file);
  }
  return files;
}

export interface Tarball {
  readonly content: BundleContent;
  readonly packed: ReadonlyMap<string, Packed>;
}

function fromRoot(files: ReadonlyMap<string, Packed>): Tarball {
  const byReader = new Map<unknown, Packed>();
  const given: Entries = new Map();
  for (const [name, file] of files) {
    const read = (): Uint8Array => unpack(file);
    given.set(name, read);
    byReader.set(read, file);
  }
  const entries = rooted(given);
  const packed = new Map([...entries].map(([path, read]) => [path, byReader.get(read) as Packed]));
  return { content: contentOf(entries), packed };
}

/** Reads a tar archive, gzipped or not. Each file is packed as it comes, so the whole is never held expanded. */
export async function readTarball(bytes: Uint8Array): Promise<Tarball> {
  try {
    // A first pass checks gzip's CRC, so that damage is not mistaken for a fault of the tar format.
    await finished(Readable.from(expanded(bytes)).resume());
    return fromRoot(await packFiles(bytes, await survey(bytes)));
  } catch (error) {
    if (error instanceof BundleException) throw error;
    if (errorCode(error) === 'Z_BUF_ERROR') throw damaged('The archive is truncated.', error);
    if (errorCode(error)?.startsWith('Z_')) throw damaged(`The archive is damaged: ${messageOf(error)}.`, error);
    throw readError(`It is not a sound tar archive: ${messageOf(error)}.`, 'Make it again with npm pack.', error);
  }
}
