import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import { mkdir, rm, statfs } from 'node:fs/promises';
import { dirname, join, sep } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { entries, type ReadEntry } from 'tar';
import { z } from 'zod';
import { messageOf, remedyOf } from '../../../api/errors';
import type { Input } from '../../../contract';
import { callError } from '../../../contract/transport/failures';
import { DATA_FOLDER, Database, DATABASE_FILE } from '../../store/database';
import { damageIn, lockStorage } from '../../store/snapshot';
import { SETTINGS_FILE } from '../settings/file';
import { BACKUP_FORMAT, LABEL_FILE } from './backup';
import { swapIn } from './swap';

type Source = Input<'fleet.restore'>['backup'];

const INCOMING = 'incoming-restore';
const MAX_ENTRIES = 1_000_000;
const NO_BACKUP = 'It is not a backup of Mortise.';

async function checkLabel(entry: ReadEntry): Promise<void> {
  if (entry.path !== LABEL_FILE || entry.size > 4096) throw new Error(NO_BACKUP);
  const label = z.object({ format: z.number() }).safeParse(JSON.parse(await entry.text())).data;
  if (!label) throw new Error(NO_BACKUP);
  if (label.format > BACKUP_FORMAT) throw new Error('It was made by a newer Mortise.');
}

/** Only plain files and folders, and only where a backup has them. */
function placeOf({ path, type }: ReadEntry): string {
  const parts = path.replace(/\/$/, '').split('/');
  const odd = (part: string): boolean => ['', '.', '..'].includes(part) || (sep === '\\' && /[\\:]|[. ]$/.test(part));
  const fits =
    parts[0] === DATA_FOLDER
      ? type === 'Directory' || (type === 'File' && parts.length > 1)
      : type === 'File' && [DATABASE_FILE, SETTINGS_FILE].includes(path);
  if (fits && !parts.some(odd)) return join(...parts);
  throw new Error(`It has the entry ${JSON.stringify(path.slice(0, 200))}, which no backup has.`);
}

async function extract(tar: AsyncIterable<Uint8Array>, into: string): Promise<void> {
  const { bavail, bsize } = await statfs(into);
  let [count, size] = [0, 0];
  for await (const entry of entries(tar, { strict: true })) {
    if (count++ === 0) {
      await checkLabel(entry);
      continue;
    }
    if (count > MAX_ENTRIES) throw new Error('It has more than a million entries.');
    if ((size += entry.size) > bavail * bsize) throw new Error('It is larger than the free space on the disk.');
    const path = join(into, placeOf(entry));
    await mkdir(entry.type === 'Directory' ? path : dirname(path), { recursive: true });
    if (entry.type === 'File') await pipeline(entry.body, createWriteStream(path, { flags: 'wx', flush: true }));
  }
}

/** Gzip's checksum comes last, so the stream is read to its end whatever the tar reader leaves. */
async function unpack(source: Source, into: string): Promise<void> {
  const input = 'path' in source ? createReadStream(source.path) : Readable.from([source.bytes]);
  // Its reader gets the error, but may start only after it. Unheard, it would end the host.
  const gunzip = createGunzip().on('error', () => undefined);
  input.on('error', (error: Error) => gunzip.destroy(error)).pipe(gunzip);
  try {
    await extract(gunzip.iterator({ destroyOnReturn: false }), into);
    let padding = 0;
    for await (const chunk of gunzip as AsyncIterable<Buffer>)
      if ((padding += chunk.length) > 2 ** 20) throw new Error(NO_BACKUP);
  } finally {
    input.destroy();
    gunzip.destroy();
  }
}

async function unpackChecked(source: Source, into: string): Promise<void> {
  try {
    await unpack(source, into);
    const damage = existsSync(join(into, DATABASE_FILE)) ? await damageIn(into) : 'It holds no database.';
    if (damage) throw new Error(damage);
    // This refuses a foreign or newer database, and brings an older one up to date.
    Database.open(into).close();
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    const cause = /^(Z|TAR)_/.test(code) ? 'It is damaged, cut short, or not a backup of Mortise.' : messageOf(error);
    throw callError(
      'BAD_BACKUP',
      `Cannot restore ${'path' in source ? source.path : 'the file'}. ${code === 'ENOENT' ? 'There is no such file.' : cause}`,
      (code === 'STORAGE_TOO_NEW' && remedyOf(error)) || 'Nothing has changed. Choose another backup.',
    );
  }
}

/** Nothing of the storage changes until the whole backup has been unpacked and checked. */
export async function restoreInto(storage: string, source: Source): Promise<void> {
  const incoming = join(storage, INCOMING);
  const unlock = lockStorage(storage);
  try {
    await rm(incoming, { recursive: true, force: true });
    await mkdir(incoming, { mode: 0o700 });
    await unpackChecked(source, incoming);
    swapIn(storage, incoming);
  } finally {
    await rm(incoming, { recursive: true, force: true }).finally(unlock);
  }
}
