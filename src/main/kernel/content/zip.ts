// Reads ZIP archives from their central directory. yauzl is asynchronous, which `require` cannot wait for, and
// fflate wants the whole archive in memory, scans it again for each entry and checks no CRC.
import { isUtf8 } from 'node:buffer';
import { crc32, inflateRawSync } from 'node:zlib';
import type { ByteSource } from './byte-source';
import { type Entries, entryName } from './entries';
import { damaged, readError } from './errors';
import { checkEntryCount, EntryBudget } from './limits';

const END = Buffer.from('PK\x05\x06', 'latin1');
const END_SIZE = 22;
const END64 = Buffer.from('PK\x06\x06', 'latin1');
const LOCATOR64 = 0x07064b50;
const CENTRAL = 0x02014b50;
const CENTRAL_SIZE = 46;
const LOCAL = 0x04034b50;
const LOCAL_SIZE = 30;
const IN_ZIP64 = 0xffffffff;
const LARGE_ENTRY = 2 ** 20;
export const STORED = 0;
export const DEFLATED = 8;
/** The upper half of IBM code page 437, ZIP's encoding for names that are not UTF-8. */
const CP437 =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0';

interface ZipEntry {
  readonly name: string;
  readonly method: number;
  readonly crc: number;
  size: number;
  packedSize: number;
  offset: number;
}

interface Directory {
  readonly records: Buffer;
  /** How many bytes, such as a launcher script, stand before the archive. */
  readonly shift: number;
}

const uint64 = (bytes: Buffer, at: number): number => Number(bytes.readBigUInt64LE(at));
const brokenDirectory = (): Error => damaged("The archive's table of contents is damaged.");

/** The archive's last bytes, and where among them its end record starts. */
function findEnd(source: ByteSource): { tail: Buffer; at: number } | undefined {
  const reach = 0xffff + 1024;
  const tail = source.slice(Math.max(0, source.size - reach), reach);
  for (let at = tail.lastIndexOf(END); at >= 0; at = at === 0 ? -1 : tail.lastIndexOf(END, at - 1)) {
    if (at + END_SIZE <= tail.length && at + END_SIZE + tail.readUInt16LE(at + 20) <= tail.length) return { tail, at };
  }
  return undefined;
}

export const hasZipEnd = (source: ByteSource): boolean => findEnd(source) !== undefined;

function readDirectory(source: ByteSource): Directory {
  const found = findEnd(source);
  if (!found) throw damaged('The archive is truncated: its table of contents is missing.');
  const { tail } = found;
  const zip64 = found.at >= 76 && tail.readUInt32LE(found.at - 20) === LOCATOR64;
  const at = zip64 ? tail.lastIndexOf(END64, found.at - 76) : found.at;
  if (at < 0) throw brokenDirectory();
  checkEntryCount(zip64 ? uint64(tail, at + 32) : tail.readUInt16LE(at + 10));
  const size = zip64 ? uint64(tail, at + 40) : tail.readUInt32LE(at + 12);
  const offset = zip64 ? uint64(tail, at + 48) : tail.readUInt32LE(at + 16);
  const start = source.size - tail.length + at - size;
  if (start < offset) throw brokenDirectory();
  return { records: source.slice(start, size), shift: start - offset };
}

/** Many tools write UTF-8 without setting its flag, so the bytes decide. */
function decodeName(records: Buffer, start: number, end: number): string {
  const text = records.toString('utf8', start, end);
  if (!text.includes('\ufffd') || isUtf8(records.subarray(start, end))) return text;
  return records.toString('latin1', start, end).replace(/[\x80-\xff]/g, (c) => CP437.charAt(c.charCodeAt(0) - 0x80));
}

function applyZip64(entry: ZipEntry, extra: Buffer): void {
  let at = 0;
  while (at + 4 <= extra.length && extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  at += 4;
  for (const field of ['size', 'packedSize', 'offset'] as const) {
    if (entry[field] !== IN_ZIP64) continue;
    if (at + 8 > extra.length) throw brokenDirectory();
    entry[field] = uint64(extra, at);
    at += 8;
  }
}

/** Sizes come from here and not from local headers, which lack them where a data descriptor follows. */
function* listEntries({ records, shift }: Directory): Generator<ZipEntry> {
  for (let at = 0; at < records.length;) {
    if (at + CENTRAL_SIZE > records.length || records.readUInt32LE(at) !== CENTRAL) throw brokenDirectory();
    const nameEnd = at + CENTRAL_SIZE + records.readUInt16LE(at + 28);
    const extraEnd = nameEnd + records.readUInt16LE(at + 30);
    if (extraEnd > records.length) throw brokenDirectory();
    const entry: ZipEntry = {
      name: decodeName(records, at + CENTRAL_SIZE, nameEnd),
      method: records.readUInt16LE(at + 10),
      crc: records.readUInt32LE(at + 16),
      packedSize: records.readUInt32LE(at + 20),
      size: records.readUInt32LE(at + 24),
      offset: records.readUInt32LE(at + 42),
    };
    if (records.readUInt16LE(at + 8) & 1) {
      throw readError(`The entry ${entry.name} is encrypted.`, 'Pack it again without a password.');
    }
    if (entry.size === IN_ZIP64 || entry.packedSize === IN_ZIP64 || entry.offset === IN_ZIP64) {
      applyZip64(entry, records.subarray(nameEnd, extraEnd));
    }
    entry.offset += shift;
    yield entry;
    at = extraEnd + records.readUInt16LE(at + 32);
  }
}

function expand({ name, method, size }: ZipEntry, packed: Buffer): Buffer {
  if (method === STORED || packed.length === 0) return packed;
  if (method !== DEFLATED) {
    throw readError(
      `The entry ${name} is compressed by a method (${method}) that JARs do not use.`,
      'Pack it again with Deflate, the usual method.',
    );
  }
  // One chunk takes it all. A large one fits exactly, so that it can be handed out without a copy.
  const chunkSize = size > LARGE_ENTRY ? size : Math.max(size + 1, 64);
  try {
    return inflateRawSync(packed, { maxOutputLength: Math.max(size, 1), chunkSize });
  } catch (cause) {
    throw damaged(`The entry ${name} is damaged: it does not expand to its stated size.`, cause);
  }
}

function readEntry(source: ByteSource, entry: ZipEntry): Uint8Array {
  const header = source.slice(entry.offset, LOCAL_SIZE);
  if (header.length < LOCAL_SIZE || header.readUInt32LE(0) !== LOCAL) {
    throw damaged(`The entry ${entry.name} is damaged: it is not where the table of contents says.`);
  }
  const start = entry.offset + LOCAL_SIZE + header.readUInt16LE(26) + header.readUInt16LE(28);
  const packed = source.slice(start, entry.packedSize);
  const bytes = expand(entry, packed);
  if (bytes.length !== entry.size || crc32(bytes) !== entry.crc) {
    throw damaged(`The entry ${entry.name} is damaged: its CRC does not match.`);
  }
  const isOwn = bytes !== packed && bytes.length === bytes.buffer.byteLength;
  return isOwn ? new Uint8Array(bytes.buffer) : new Uint8Array(bytes);
}

/** Lists an archive and expands nothing. Of two entries with one name, the later stands. */
export function zipEntries(source: ByteSource): Entries {
  const budget = new EntryBudget();
  const entries: Entries = new Map();
  let room = source.size;
  for (const entry of listEntries(readDirectory(source))) {
    budget.spend(entry.name, Math.max(entry.size, entry.packedSize));
    if ((room -= LOCAL_SIZE + entry.packedSize) < 0) {
      throw damaged('The archive is damaged: its entries overlap, or claim more bytes than it has.');
    }
    const name = entryName(entry.name);
    if (name) entries.set(name, name.endsWith('/') ? undefined : () => readEntry(source, entry));
  }
  return entries;
}
