import { existsSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import type { FleetRow } from '../../../contract/fleet';
import { callError } from '../../../contract/transport/failures';
import type { Dial } from '../../../contract/transport/link';
import { Lock } from '../../kernel/lifecycle/lock';
import { linkLocally } from '../links/link-locally';
import { dialEndpoint, type Endpoint } from '../supervisor/dispatch';
import { Supervisor, type SupervisorOptions } from '../supervisor/supervisor';
import type { Caller } from '../thread';
import { FleetDesk } from './desk';
import { gateway, gatewayFor } from './gateway';
import { LocalMember, type Member, type RemoteMember, unasked } from './member';
import { DEFAULT_ID, idFor, madeFolder, readRoster, type Roster, type Target, writeRoster } from './roster';

type RuntimeRecord = Roster['runtimes'][number];

/** Changes come in bursts, and each costs a console a look at the runtime's health. */
const ANNOUNCE_MS = 250;

export interface Hosting {
  /** What the other runtimes share with the default one. */
  readonly options: Omit<SupervisorOptions, 'storage'>;
  /** Makes a runtime reachable from outside. Gives what undoes that. */
  publish(id: string, supervisor: Supervisor): () => void;
  findServer(url: string): Promise<Target>;
  attach(target: Target, changed: () => void): RemoteMember;
}

export interface Seat<M extends Member = Member> {
  readonly id: string;
  readonly member: M;
  /** Keeps apart what must not overlap, such as a restore and a start. */
  readonly lock: Lock;
  /** Called when the runtime leaves the host. */
  readonly leaving: Set<() => void>;
  revision: number;
}

/** The runtimes of one host. Without `hosting`, as under `exec`, it looks after their files and runs none of them. */
export class Fleet {
  readonly desk = new FleetDesk(this);
  readonly #seats = new Map<string, Seat>();
  /** What ends each link, by its two ids. */
  readonly #links = new Map<string, () => void>();
  #roster: Roster | undefined;
  #announcing: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(
    readonly home: Supervisor,
    readonly hosting?: Hosting,
  ) {
    home.desk = this.desk;
    this.#seat(DEFAULT_ID, (changed) => new LocalMember(home, changed));
  }

  /** Read at first use, and again until it can be, so that a damaged file is never overwritten. */
  get roster(): Roster {
    if (this.#closed) throw callError('RUNTIME_STOPPED', 'The host is stopping.', 'Try again once it runs.');
    const { boot, failure, storage } = this.home.status;
    if (boot === 0 && failure?.code === 'STORAGE_LOCKED')
      throw callError(failure.code, failure.message, failure.remedy);
    if (this.#roster) return this.#roster;
    this.#roster = readRoster(storage);
    for (const record of this.#roster.runtimes) this.#admit(record);
    this.#relink();
    return this.#roster;
  }

  /** Starts what ran when the host last stopped. Each failure shows in its runtime's row. */
  resume(safe: boolean | undefined): void {
    for (const record of this.roster.runtimes) {
      const supervisor = record.kind === 'local' && record.started ? this.supervisorOf(record.id) : undefined;
      supervisor?.start(safe).catch(() => undefined);
    }
  }

  rows(): FleetRow[] {
    const { defaultName, runtimes, links } = this.roster;
    return [{ id: DEFAULT_ID, name: defaultName, kind: 'default' as const }, ...runtimes].map(({ id, name, kind }) => {
      const { member, revision } = this.#seats.get(id) as Seat;
      const linked = links.flatMap((pair) => (pair.includes(id) ? pair.filter((end) => end !== id) : []));
      return { id, name, kind, ...member.condition, links: linked, revision };
    });
  }

  /** By id, or else by name in any case. */
  lookUp(name: string): FleetRow | undefined {
    const rows = this.rows();
    return rows.find(({ id }) => id === name) ?? rows.find((row) => row.name.toLowerCase() === name.toLowerCase());
  }

  row(name: string): FleetRow {
    const row = this.lookUp(name);
    if (row) return row;
    throw callError('NOT_FOUND', `There is no runtime "${name}".`, '"runtime list" lists them.');
  }

  seat(name: string): Seat {
    return this.#seats.get(this.row(name).id) as Seat;
  }

  local(name: string): Seat<LocalMember> {
    const seat = this.seat(name);
    if (seat.member instanceof LocalMember) return seat as Seat<LocalMember>;
    const message = `${this.row(name).name} is attached, and this is for local runtimes.`;
    throw callError('INVALID_OPERATION', message, 'Do it on the host that runs it.');
  }

  /** A name is free if it finds no other runtime. */
  checkFree(name: string, own?: string): void {
    const same = (text: string): boolean => text.toLowerCase() === name.toLowerCase();
    const other = this.rows().find((row) => row.id !== own && (same(row.name) || same(row.id)));
    if (other) throw callError('CONFLICT', `"${name}" names the runtime ${other.name}.`, 'Choose another name.');
  }

  newId(name: string): string {
    this.checkFree(name);
    return idFor(name, (id) => this.lookUp(id) !== undefined || existsSync(this.folderOf(id)));
  }

  folderOf(id: string): string {
    return madeFolder(this.home.status.storage, id);
  }

  makeFolder(id: string): string {
    const folder = this.folderOf(id);
    mkdirSync(dirname(folder), { recursive: true, mode: 0o700 });
    mkdirSync(folder, { mode: 0o700 });
    return folder;
  }

  /** Nothing changes unless it is on the disk. */
  save(changes: Partial<Roster>): void {
    const next = { ...this.roster, ...changes };
    writeRoster(this.home.status.storage, next);
    this.#roster = next;
    this.#relink();
    this.#changed();
  }

  amend(id: string, changes: Partial<RuntimeRecord>): void {
    const amended = (record: RuntimeRecord) => (record.id === id ? { ...record, ...changes } : record) as RuntimeRecord;
    this.save({ runtimes: this.roster.runtimes.map(amended) });
  }

  add(record: RuntimeRecord): void {
    this.checkFree(record.name);
    this.save({ runtimes: [...this.roster.runtimes, record] });
    this.#admit(record);
  }

  async remove({ id, member, leaving }: Seat): Promise<void> {
    const { runtimes, links } = this.roster;
    this.save({
      runtimes: runtimes.filter((each) => each.id !== id),
      links: links.filter((pair) => !pair.includes(id)),
    });
    this.#seats.delete(id);
    for (const leave of [...leaving]) leave();
    await member.close();
  }

  supervisorOf(id: string): Supervisor | undefined {
    const member = this.#seats.get(id)?.member;
    return member instanceof LocalMember ? member.supervisor : undefined;
  }

  /** A link to a runtime by its id. One to a runtime that the host lacks is refused. */
  dial(id: string | undefined, transport: Caller['transport']): Dial {
    if (id === undefined || id === DEFAULT_ID) return dialEndpoint(this.home, transport);
    const seat = this.#seats.get(id);
    if (seat) {
      return gateway(this.home, seat.member, transport, (listener) => {
        seat.leaving.add(listener);
        return () => void seat.leaving.delete(listener);
      });
    }
    return (listener) => {
      queueMicrotask(() => listener.state('refused'));
      return { send: () => undefined, close: () => undefined };
    };
  }

  /** What answers one call to a local runtime, by its id. */
  endpointFor(id: string, caller: Caller, name: string): Endpoint {
    if (id === DEFAULT_ID) return this.home;
    const member = this.#seats.get(id)?.member;
    if (member instanceof LocalMember) return gatewayFor(this.home, member, caller, name);
    const remedy = member ? 'It is attached: ask its own server.' : '"runtime list" gives their ids.';
    throw callError('NOT_FOUND', `There is no local runtime "${id.slice(0, 100)}".`, remedy);
  }

  /** Stops all at once. The default runtime's lock goes last, and only its failure to stop is the host's. */
  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#announcing);
    const others = [...this.#seats.values()].filter(({ id }) => id !== DEFAULT_ID);
    await Promise.allSettled(
      others.map(({ member, lock }) => Promise.all([member.close(), lock.run(() => undefined)])),
    );
    for (const { leaving } of others) for (const leave of [...leaving]) leave();
    await this.home.stop();
  }

  #admit(record: RuntimeRecord): void {
    const { id } = record;
    if (record.kind === 'attached') {
      this.#seat(id, (changed) => this.hosting?.attach(record, changed) ?? unasked(record));
      return;
    }
    const supervisor = new Supervisor({ ...this.hosting?.options, storage: record.storage ?? this.folderOf(id) });
    supervisor.desk = this.desk;
    supervisor.admitUntilBoot();
    const { leaving } = this.#seat(id, (changed) => new LocalMember(supervisor, changed));
    if (this.hosting) leaving.add(this.hosting.publish(id, supervisor));
  }

  #relink(): void {
    const wanted = new Map((this.hosting ? this.roster.links : []).map((pair) => [pair.join(), pair]));
    for (const [key, end] of this.#links) if (!wanted.has(key) && this.#links.delete(key)) end();
    for (const [key, pair] of wanted) {
      const [a, b] = pair.map((id) => this.supervisorOf(id));
      if (a && b && a !== b && !this.#links.has(key)) this.#links.set(key, linkLocally(a, b, pair));
    }
  }

  #seat(id: string, make: (changed: () => void) => Member): Seat {
    const member = make(() => {
      seat.revision++;
      this.#changed();
    });
    const seat: Seat = { id, member, lock: new Lock(), leaving: new Set(), revision: 0 };
    this.#seats.set(id, seat);
    return seat;
  }

  #changed(): void {
    if (this.#closed || !this.#roster) return;
    this.#announcing ??= setTimeout(() => {
      this.#announcing = undefined;
      this.home.announce('fleet.changed', this.rows());
    }, ANNOUNCE_MS).unref();
  }
}
