// What an operator sees when the storage or the port cannot be had, and that nothing is lost by it.
import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { chmodSync, chownSync, cpSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { writeFolder } from '../support/archives';
import { BIN, makeTempFolder, mortise, removeFolder, serve, type Outcome } from '../support/cli';
import { bundleJar, temporaryFolder } from '../support/framework';

const PAGE = 4096;
const NOBODY = 65534;
/** A folder on a small file system of its own, which the test fills. */
const SMALL_DISK = process.env.MORTISE_SMALL_DISK;

const files = writeFolder(makeTempFolder(), {
  'kept.jar': bundleJar('kept', {}, { ballast: randomBytes(100_000) }),
  'large.jar': bundleJar('large', {}, { ballast: randomBytes(1_500_000) }),
});
const exec = (storage: string, ...lines: string[]) => mortise(['exec', '--storage', storage, ...lines], { cwd: files });

beforeAll(async () => expect(await exec('original', 'install --start kept.jar')).toMatchObject({ code: 0 }));
afterAll(() => removeFolder(files));

function copyOfStorage(into = temporaryFolder()): string {
  cpSync(join(files, 'original'), into, { recursive: true });
  return into;
}

function expectRefusal({ code, stderr }: Pick<Outcome, 'code' | 'stderr'>, message: RegExp) {
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(code).toBe(1);
}

async function expectIntact(storage: string) {
  const { stdout } = await exec(storage, '--json', 'lb');
  expect(JSON.parse(stdout).slice(1)).toMatchObject([{ symbolicName: 'kept', state: 'ACTIVE' }]);
}

function rootPageOf(path: string, table: string): number {
  const database = new Sqlite(path);
  const page = database.prepare('SELECT rootpage FROM sqlite_schema WHERE name = ?').pluck().get(table);
  database.close();
  return Number(page) - 1;
}

const wipe = (bytes: Buffer, page: number) => bytes.fill(0xa5, page * PAGE, (page + 1) * PAGE);

it.each<[string, (bytes: Buffer, path: string) => Buffer]>([
  ['its header', (bytes) => bytes.fill(0, 0, 100)],
  ['a page that a boot does not read', (bytes, path) => wipe(bytes, rootPageOf(path, 'monitor_states'))],
  ["a page in a bundle's content", (bytes) => wipe(bytes, Math.floor(bytes.indexOf('ballast') / PAGE) + 5)],
  ['its second half', (bytes) => bytes.subarray(0, bytes.length / 2)],
])('refuses a database that has lost %s, and leaves it as it is', async (_, spoil) => {
  const storage = copyOfStorage();
  const path = join(storage, 'mortise.db');
  const spoilt = spoil(readFileSync(path), path);
  writeFileSync(path, spoilt);
  expectRefusal(await exec(storage, 'lb'), /The database in .* is damaged: .*\n.*backup/);
  expect(readFileSync(path).equals(spoilt)).toBe(true);
});

it.for(['.', 'mortise.db', 'mortise.lock'])('says that "%s" is read-only', async (name, { skip }) => {
  skip(process.platform === 'win32', 'Windows has no such modes');
  const storage = copyOfStorage();
  // Root may write anywhere.
  const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;
  const run = (...args: string[]) => spawnSync(process.execPath, [BIN, ...args], { ...user, encoding: 'utf8' });
  skip(run('--version').status !== 0, 'only root can read this checkout');
  if (user) for (const each of ['.', ...readdirSync(storage)]) chownSync(join(storage, each), NOBODY, NOBODY);
  chmodSync(join(storage, name), 0o500);
  const { status, stderr } = run('exec', '--storage', storage, 'stop kept');
  chmodSync(join(storage, name), 0o700);
  expectRefusal({ code: status, stderr }, /is read-only: this user may not write to .*\nMake it writable/);
  await expectIntact(storage);
});

it('refuses a second server on the storage, and a port in use, while the first goes on', async () => {
  const [storage, other] = [copyOfStorage(), temporaryFolder()];
  const first = await serve({ storage });
  onTestFinished(async () => void (await first.stop()));
  expectRefusal(await mortise(['serve', '--storage', storage]), /is in use by another runtime.\nStop that runtime/);
  const { port } = new URL(first.origin);
  expectRefusal(await mortise(['serve', '--storage', other, '--port', port]), /Port \d+ is already in use.\n.*--port/);
  expect(readdirSync(other)).toEqual([]);
  await expectIntact(storage);
});

it.skipIf(process.platform === 'win32')('loses nothing when a file cannot grow in mid-write', async () => {
  const storage = copyOfStorage();
  const command = [process.execPath, BIN, 'exec', '--storage', storage, 'update kept large.jar'];
  const limited = ['-c', 'ulimit -f 1000 && exec "$@"', 'sh', ...command];
  const { status, stderr } = spawnSync('sh', limited, { cwd: files, encoding: 'utf8' });
  expectRefusal({ code: status, stderr }, /cannot be used: .*\n.*free space and quota/);
  await expectIntact(storage);
});

it.runIf(SMALL_DISK)('says that a real disk is full, while running and at boot, and recovers', async () => {
  const disk = mkdtempSync(join(SMALL_DISK!, 'mortise-'));
  onTestFinished(() => removeFolder(disk));
  const storage = copyOfStorage(join(disk, 'storage'));
  const fill = () => expect(() => writeFileSync(join(disk, 'filler'), Buffer.alloc(2 ** 26))).toThrow('ENOSPC');
  const free = () => removeFolder(join(disk, 'filler'));
  const full = /The disk that holds .* is full.*\nFree some space/;

  const server = await serve({ storage });
  onTestFinished(async () => void (await server.stop('SIGKILL')));
  fill();
  for (const line of [
    'install large.jar',
    'update kept large.jar',
    'uninstall kept',
    'wire create a b',
    'policy reset',
  ])
    expectRefusal(await exec(storage, line), full);
  await expectIntact(storage);
  free();
  expect(await exec(storage, 'install large.jar', 'uninstall large')).toMatchObject({ code: 0 });
  fill();
  await server.stop();

  fill();
  expectRefusal(await exec(storage, 'install large.jar'), full);
  free();
  await expectIntact(storage);
});
