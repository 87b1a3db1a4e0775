import { existsSync, realpathSync } from 'node:fs';
import { lstat, mkdir, readdir, rm } from 'node:fs/promises';
import { isAbsolute, join, resolve, sep } from 'node:path';
import type { Output } from '../../../contract';
import type { Call } from '../../../contract/client';
import type { fleetProcedures, FleetRow, Health } from '../../../contract/fleet';
import { callError } from '../../../contract/transport/failures';
import type { Handlers } from '../context';
import type { Supervisor } from '../supervisor/supervisor';
import { compare } from './compare';
import type { Fleet } from './fleet';
import { needsHost, type RemoteMember } from './member';
import { DEFAULT_ID } from './roster';

/** These load SQLite, which an older Node does not survive, so a host that only attaches never does. */
const storageTools = async () => ({
  ...(await import('../backup/backup')),
  ...(await import('../backup/restore')),
  ...(await import('../../store/snapshot')),
});

async function healthOf(call: Call): Promise<Health> {
  const [rows, diagnosis, alerts] = await Promise.all([
    call('bundles.list', {}),
    call('diagnosis.get', {}),
    call('alerts.summary', {}),
  ]);
  const bundles = rows.filter(({ kind }) => kind !== 'system');
  return {
    bundles: bundles.length,
    active: bundles.filter(({ state }) => state === 'ACTIVE').length,
    problems: diagnosis.rootCauses.length + bundles.filter((row) => row.failure && row.state !== 'INSTALLED').length,
    alerts: alerts.firing,
    criticalAlerts: alerts.critical,
  };
}

async function sizeOf(folder: string): Promise<number> {
  let size = 0;
  for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
    const path = join(folder, entry.name);
    size += entry.isDirectory() ? await sizeOf(path) : ((await lstat(path).catch(() => undefined))?.size ?? 0);
  }
  return size;
}

/** Asks a runtime that can answer now. One that is booting would keep the caller waiting. */
function asking(fleet: Fleet, name: string): Call {
  const row = fleet.row(name);
  if (row.state === 'running') return fleet.seat(name).member.call;
  if (row.state !== 'locked')
    throw callError('RUNTIME_STOPPED', `${row.name} is not running.`, 'Try again once it runs.');
  throw callError('FORBIDDEN', `${row.name} requires sign-in, and the host has no account there.`, 'Open it instead.');
}

function checkOwnFolder(fleet: Fleet, path: string): string {
  if (!isAbsolute(path))
    throw callError('BAD_REQUEST', `${path} is not a whole path.`, "Give one on the host's machine.");
  const real = (folder: string): string =>
    existsSync(folder)
      ? realpathSync(folder)
      : join(real(resolve(folder, '..')), folder.slice(folder.lastIndexOf(sep)));
  const given = real(resolve(path));
  const within = (inner: string, outer: string): boolean => join(inner, sep).startsWith(join(outer, sep));
  const other = fleet
    .rows()
    .find(({ kind, place }) => kind !== 'attached' && (within(given, real(place)) || within(real(place), given)));
  if (other) throw callError('CONFLICT', `${path} overlaps the storage of ${other.name}.`, 'Choose another folder.');
  return given;
}

/** The folder that goes with a runtime. Only one that the host made is ever removed. */
function doomedFolder(fleet: Fleet, name: string): string | undefined {
  const { id } = fleet.row(name);
  const record = fleet.roster.runtimes.find((each) => each.id === id);
  if (record) return record.kind === 'local' && record.storage === undefined ? fleet.folderOf(id) : undefined;
  throw callError('INVALID_OPERATION', 'The default runtime cannot be deleted.', "Its storage is the host's own.");
}

export function fleetHandlers(fleet: Fleet): Handlers<typeof fleetProcedures> {
  /** Runs `work` once nothing else has the runtime's files. */
  function holding<T>(name: string, work: (supervisor: Supervisor, id: string) => T | Promise<T>): Promise<T> {
    const { id, lock } = fleet.local(name);
    return lock.run(() => work(fleet.local(id).member.supervisor, id));
  }

  async function run(
    name: string,
    started: boolean,
    act: (supervisor: Supervisor) => Promise<void>,
  ): Promise<FleetRow> {
    // A boot does not hold the lock, so that a runtime which hangs in it can be stopped.
    const { id, acted } = await holding(name, (supervisor, id) => {
      if (id !== DEFAULT_ID && started && !fleet.hosting) throw needsHost();
      if (id !== DEFAULT_ID) fleet.amend(id, { started });
      return { id, acted: act(supervisor) };
    });
    await acted;
    return fleet.row(id);
  }

  async function restoreAsNew(name: string, restore: (folder: string) => Promise<void>): Promise<FleetRow> {
    const id = fleet.newId(name);
    const folder = fleet.makeFolder(id);
    try {
      await restore(folder);
      fleet.add({ kind: 'local', id, name, started: false });
    } catch (error) {
      await rm(folder, { recursive: true, force: true });
      throw error;
    }
    return fleet.row(id);
  }

  function setLink(from: string, to: string, linked: boolean): Output<'fleet.link'> {
    const pair: [string, string] = [fleet.local(from).id, fleet.local(to).id];
    if (pair[0] === pair[1]) throw callError('BAD_REQUEST', 'A link needs two runtimes.', 'Name another one.');
    const others = fleet.roster.links.filter((link) => !pair.every((id) => link.includes(id)));
    if (linked && others.length < fleet.roster.links.length) return {};
    fleet.save({ links: linked ? [...others, pair] : others });
    return {};
  }

  return {
    'fleet.list': () => fleet.rows(),
    'fleet.health': ({ name }) => healthOf(asking(fleet, name)),
    'fleet.compare': ({ from, to }) => compare(asking(fleet, from), asking(fleet, to)),
    'fleet.start': ({ name, safe }) => run(name, true, (supervisor) => supervisor.start(safe)),
    'fleet.restart': ({ name, safe }) => run(name, true, (supervisor) => supervisor.restart(safe)),
    'fleet.stop': ({ name }) => run(name, false, (supervisor) => supervisor.stop()),
    'fleet.link': ({ from, to }) => setLink(from, to, true),
    'fleet.unlink': ({ from, to }) => setLink(from, to, false),

    async 'fleet.create'({ name, path }) {
      const id = fleet.newId(name);
      const storage = path === undefined ? undefined : checkOwnFolder(fleet, path);
      if (storage === undefined) fleet.makeFolder(id);
      fleet.add({ kind: 'local', id, name, storage, started: true });
      // It exists now, and its row tells if it did not boot.
      if (fleet.hosting) await run(id, true, (supervisor) => supervisor.start().catch(() => undefined));
      return fleet.row(id);
    },

    async 'fleet.attach'({ name, url }) {
      if (!fleet.hosting) throw needsHost();
      const target = await fleet.hosting.findServer(url);
      const known = fleet.lookUp(name);
      if (known?.kind === 'attached') {
        fleet.amend(known.id, target);
        (fleet.seat(known.id).member as RemoteMember).moveTo(target);
      } else fleet.add({ kind: 'attached', id: fleet.newId(name), name, ...target });
      return fleet.row(name);
    },

    'fleet.rename'({ name, to }) {
      const { id } = fleet.row(name);
      fleet.checkFree(to, id);
      if (id === DEFAULT_ID) fleet.save({ defaultName: to });
      else fleet.amend(id, { name: to });
      return fleet.row(id);
    },

    async 'fleet.previewDelete'({ name }) {
      const folder = doomedFolder(fleet, name);
      if (folder === undefined) return { size: 0 };
      const contents = await (await storageTools()).contentsOf(folder).catch(() => undefined);
      return { folder, contents, size: await sizeOf(folder) };
    },

    async 'fleet.delete'({ name }) {
      const seat = fleet.seat(name);
      await seat.lock.run(async () => {
        const folder = doomedFolder(fleet, seat.id);
        // However it stops, it is down.
        await fleet
          .supervisorOf(seat.id)
          ?.stop()
          .catch(() => undefined);
        // Another process may have opened the folder since.
        if (folder !== undefined && existsSync(folder)) (await storageTools()).lockStorage(folder)();
        await fleet.remove(seat);
        if (folder !== undefined) await rm(folder, { recursive: true, force: true, maxRetries: 3 });
      });
      return {};
    },

    'fleet.backup': ({ name, ...target }) =>
      holding(name, async ({ status }) => (await storageTools()).backUp(status.storage, target)),

    async 'fleet.restore'({ name, backup, over }) {
      const { restoreInto } = await storageTools();
      if (!over) return restoreAsNew(name, (folder) => restoreInto(folder, backup));
      return holding(name, async ({ status: { state, storage } }, id) => {
        if (state !== 'stopped' && state !== 'failed')
          throw callError('CONFLICT', `${fleet.row(id).name} is ${state}.`, 'Stop it, or restore into a new runtime.');
        await mkdir(storage, { recursive: true, mode: 0o700 });
        await restoreInto(storage, backup);
        return fleet.row(id);
      });
    },
  };
}
