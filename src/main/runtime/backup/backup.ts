import { randomUUID } from 'node:crypto';
import { constants, createWriteStream, existsSync } from 'node:fs';
import { copyFile, mkdir, mkdtemp, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { create } from 'tar';
import { messageOf } from '../../../api/errors';
import type { Input, Output } from '../../../contract';
import { callError } from '../../../contract/transport/failures';
import { DATA_FOLDER, DATABASE_FILE } from '../../store/database';
import { snapshot } from '../../store/snapshot';
import { SETTINGS_FILE } from '../settings/file';
import { version } from '../supervisor/home';

/** The first entry of every backup. */
export const LABEL_FILE = 'mortise-backup.json';
export const BACKUP_FORMAT = 1;
/** Sessions and links hold credentials. `remote` holds the identity, which a restored copy must not share. */
const LEFT_OUT = ['access.sessions', 'links', 'remote'];
const MAX_DOWNLOAD_BYTES = 256 * 2 ** 20;

/** Bundles go on writing, so a file may be gone by the time it is copied. */
function unlessGone(error: unknown): undefined {
  if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
}

/** Gives the paths of what is neither a file nor a folder: a link could lead anywhere. */
async function copyTree(from: string, to: string, path: string): Promise<string[]> {
  const skipped: string[] = [];
  await mkdir(join(to, path));
  for (const entry of (await readdir(join(from, path), { withFileTypes: true }).catch(unlessGone)) ?? []) {
    const child = join(path, entry.name);
    if (entry.isDirectory()) skipped.push(...(await copyTree(from, to, child)));
    else if (!entry.isFile()) skipped.push(child);
    else await copyFile(join(from, child), join(to, child), constants.COPYFILE_FICLONE).catch(unlessGone);
  }
  return skipped;
}

async function pack(storage: string, work: string, file: string): Promise<string[]> {
  const label = { format: BACKUP_FORMAT, version, time: new Date().toISOString() };
  await writeFile(join(work, LABEL_FILE), `${JSON.stringify(label)}\n`);
  await snapshot(storage, work, LEFT_OUT);
  await copyFile(join(storage, SETTINGS_FILE), join(work, SETTINGS_FILE)).catch(unlessGone);
  const skipped = await copyTree(storage, work, DATA_FOLDER);
  const parts = [LABEL_FILE, SETTINGS_FILE, DATABASE_FILE, DATA_FOLDER].filter((name) => existsSync(join(work, name)));
  try {
    const target = createWriteStream(file, { flags: 'wx', mode: 0o600, flush: true });
    await pipeline(create({ cwd: work, gzip: true, strict: true }, parts), target);
  } catch (error) {
    throw callError('WRITE_ERROR', `Cannot write the backup: ${messageOf(error)}`, 'Check the folder and its space.');
  }
  return skipped;
}

/** A runtime's database, data areas and settings as one gzipped tar file. A failure leaves no file behind. */
export async function backUp(
  storage: string,
  { path, overwrite }: Omit<Input<'fleet.backup'>, 'name'>,
): Promise<Output<'fleet.backup'>> {
  if (path !== undefined && !isAbsolute(path))
    throw callError('BAD_REQUEST', `${path} is not a whole path.`, "Give one on the host's machine.");
  if (path !== undefined && !overwrite && existsSync(path))
    throw callError('CONFLICT', `${path} exists already.`, 'Choose another name, or add --force.');
  if (!existsSync(join(storage, DATABASE_FILE)))
    throw callError('NOT_FOUND', 'The runtime has stored nothing yet.', 'Start it once.');
  const work = await mkdtemp(join(tmpdir(), 'mortise-backup-'));
  const draft = `${path ?? join(work, 'backup')}.${randomUUID()}.part`;
  try {
    const skipped = await pack(storage, work, draft);
    const { size } = await stat(draft);
    if (path !== undefined) return await rename(draft, path).then(() => ({ size, skipped }));
    if (size <= MAX_DOWNLOAD_BYTES) return { size, skipped, bytes: await readFile(draft) };
    throw callError('TOO_LARGE', 'The backup is too large to download.', 'Use the shell line "runtime backup FILE".');
  } finally {
    await rm(draft, { force: true }).catch(() => undefined);
    await rm(work, { recursive: true, force: true });
  }
}
