import { setImmediate as nextTurn } from 'node:timers/promises';
import type { BundleContent } from './artifact';
import { checkArchiveSize } from './limits';
import { joined, lengthOf, pack, type Packed } from './packed';

const TURN_MS = 20;
const VERSION_NEEDED = 20;
const UTF8_NAMES = 0x800;
/** 1 January 1980, so that the same files always give the same archive. */
const DOS_DATE = 0x21;

type Check = (path: string, size: number) => void;

/** Lets the thread answer in between. */
async function eachPath(content: BundleContent, use: (path: string) => void): Promise<void> {
  let due = performance.now() + TURN_MS;
  for (const path of content.paths()) {
    use(path);
    if (performance.now() < due) continue;
    await nextTurn();
    due = performance.now() + TURN_MS;
  }
}

/** Reads every entry. A folder has no bytes. */
export function readEach(content: BundleContent, check: Check): Promise<void> {
  return eachPath(content, (path) => check(path, content.read(path)?.length ?? 0));
}

/** Little-endian fields, each a width in bytes and a value. */
function record(...fields: (readonly [number, number])[]): Buffer {
  const bytes = Buffer.alloc(fields.reduce((sum, [width]) => sum + width, 0));
  let at = 0;
  for (const [width, value] of fields) {
    bytes.writeUIntLE(value, at, Math.min(width, 6));
    at += width;
  }
  return bytes;
}

function endRecords(count: number, size: number, offset: number): Buffer[] {
  const few = Math.min(count, 0xffff);
  const end = record([4, 0x06054b50], [4, 0], [2, few], [2, few], [4, size], [4, offset], [2, 0]);
  if (count < 0xffff) return [end];
  return [
    record([4, 0x06064b50], [8, 44], [2, 45], [2, 45], [8, 0], [8, count], [8, count], [8, size], [8, offset]),
    record([4, 0x07064b50], [4, 0], [8, offset + size], [4, 1]),
    end,
  ];
}

/**
 * Writes content as a ZIP archive, taking from `ready` the files that are packed already. fflate's writer has no ZIP64,
 * which more than 65,535 entries need.
 */
export async function repack(
  content: BundleContent,
  check?: Check,
  ready?: ReadonlyMap<string, Packed>,
): Promise<Uint8Array> {
  const body: Uint8Array[] = [];
  const directory: Uint8Array[] = [];
  let offset = 0;
  await eachPath(content, (path) => {
    const { method, crc, size, parts } = ready?.get(path) ?? pack(content.read(path) ?? new Uint8Array());
    check?.(path, size);
    const name = Buffer.from(path);
    const packedSize = lengthOf(parts);
    const shared = Buffer.concat([
      record([2, VERSION_NEEDED], [2, UTF8_NAMES], [2, method], [2, 0], [2, DOS_DATE]),
      record([4, crc], [4, packedSize], [4, size], [2, name.length], [2, 0]),
    ]);
    const local = Buffer.concat([record([4, 0x04034b50]), shared, name]);
    body.push(local);
    for (const part of parts) body.push(part);
    directory.push(
      Buffer.concat([record([4, 0x02014b50], [2, VERSION_NEEDED]), shared, record([10, 0], [4, offset]), name]),
    );
    checkArchiveSize((offset += local.length + packedSize));
  });
  const table = Buffer.concat(directory);
  return joined([...body, table, ...endRecords(directory.length, table.length, offset)]);
}
