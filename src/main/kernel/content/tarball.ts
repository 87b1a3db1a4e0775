import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { entries as tarEntries } from 'tar/core';
import { BundleException } from '../../../api';
import { messageOf } from '../../../api/errors';
import { type Entries, entryName, rooted } from './entries';
import { damaged, errorCode, readError } from './errors';
import { linkOutside } from './folder';
import { checkExpandedSize, EntryBudget } from './limits';

const FILE_TYPES: readonly string[] = ['File', 'OldFile', 'ContiguousFile'];
const MAX_LINK_HOPS = 16;

const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

async function* expanded(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  if (!isGzip(bytes)) return yield bytes;
  let size = 0;
  for await (const chunk of createGunzip({ chunkSize: 256 * 1024 }).end(bytes) as AsyncIterable<Buffer>) {
    checkExpandedSize((size += chunk.length));
    yield chunk;
  }
}

async function scan(bytes: Uint8Array): Promise<{ entries: Entries; links: Map<string, string> }> {
  const budget = new EntryBudget();
  const entries: Entries = new Map();
  const links = new Map<string, string>();
  for await (const entry of tarEntries(expanded(bytes), { strict: true })) {
    budget.spend(entry.path, entry.size);
    const name = entryName(entry.path);
    if (!name) continue;
    const target = entry.linkpath ?? '';
    if (FILE_TYPES.includes(entry.type)) {
      const body = await entry.bytes();
      entries.set(name, () => body.slice());
    } else if (entry.type === 'Link' || (entry.type === 'SymbolicLink' && posix.isAbsolute(target))) {
      links.set(name, posix.normalize(target));
    } else if (entry.type === 'SymbolicLink') {
      links.set(name, posix.join(posix.dirname(name), target));
    }
  }
  return { entries, links };
}

/** A link becomes a copy of the file that it leads to. One to a folder or to nothing is left out, as by `npm pack`. */
function followLinks(entries: Entries, links: ReadonlyMap<string, string>): void {
  for (const [name, first] of links) {
    let target = first;
    for (let hops = 0; hops < MAX_LINK_HOPS; hops++) target = links.get(target) ?? target;
    if (/^(\/|\.\.(\/|$))/.test(target)) throw linkOutside(name);
    const read = entries.get(target);
    if (read) entries.set(name, read);
  }
}

/** Reads a tar archive, gzipped or not. */
export async function tarballEntries(bytes: Uint8Array): Promise<Entries> {
  try {
    // A first pass keeps nothing: it checks the CRC, and refuses a bomb in little memory.
    await finished(Readable.from(expanded(bytes)).resume());
    const { entries, links } = await scan(bytes);
    followLinks(entries, links);
    return rooted(entries);
  } catch (error) {
    if (error instanceof BundleException) throw error;
    if (errorCode(error) === 'Z_BUF_ERROR') throw damaged('The archive is truncated.', error);
    if (errorCode(error)?.startsWith('Z_')) throw damaged(`The archive is damaged: ${messageOf(error)}.`, error);
    throw readError(`It is not a sound tar archive: ${messageOf(error)}.`, 'Make it again with npm pack.', error);
  }
}
