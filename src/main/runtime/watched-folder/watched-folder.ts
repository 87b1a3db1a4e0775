import { createHash } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '../../../api/errors';
import type { Call } from '../../../contract/client';
import type { WatchedFolderView } from '../../../contract/settings';
import { failureOf } from '../../../contract/transport/failures';
import { checkArchiveSize } from '../../kernel/content/limits';
import type { Documents } from '../../kernel/storage';
import type { RuntimeContext } from '../context';
import { logAs } from '../logging';
import type { Caller, Runtime } from '../thread';
import { Effects, type Outcome, type WatchedFile } from './effects';
import { kindOf, looksWhole, type Scan, scan } from './scan';

/** It polls, since the system's notifications miss network shares and replaced folders. */
const POLL_PROPERTY = 'mortise.watch.interval';
const POLL_MS = 500;
/** In polls: how long a file must stay as it is, and how long one that looks cut short may. */
const QUIET = 2;
const PATIENCE = 40;
const GONE = 'gone';
const CALLER: Caller = { transport: 'local', connection: 'watched folder' };

/** A file as it was last dealt with. */
interface Entry extends Outcome {
  readonly stamp: string;
  readonly sha256?: string;
}

/** Keeps the runtime in step with the files of one folder. */
export class WatchedFolder {
  readonly #place: Documents<string>;
  readonly #stored: Documents<Entry>;
  readonly #entries: Map<string, Entry>;
  /** The files that differ from their entries, and for how many polls they have been as they are. */
  #pending = new Map<string, { stamp: string; polls: number }>();
  #folder: string | undefined;
  #wanted: string | undefined;
  #unavailable: string | undefined;
  #told = '';
  #timer: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(
    private readonly context: RuntimeContext,
    private readonly call: Runtime['call'],
  ) {
    this.#place = context.kernel.store.documents('watched.folder');
    this.#stored = context.kernel.store.documents('watched.files');
    this.#entries = new Map(this.#stored.entries());
    this.#folder = this.#place.get('path');
    context.system.scope.own(() => {
      this.#closed = true;
      clearTimeout(this.#timer);
    });
  }

  /** What an earlier folder installed stays, and is no longer looked after. */
  watch(folder: string | undefined): void {
    this.#wanted = folder;
    if (folder !== undefined && !this.context.options.safe && !this.#timer) this.#schedule();
    this.#tell();
  }

  view(): WatchedFolderView {
    if (this.#wanted === undefined) return { state: 'off', files: [] };
    const current = this.#wanted === this.#folder;
    const names = current ? new Set([...this.#entries.keys(), ...this.#pending.keys()]) : [];
    const files = [...names].sort().map((name): WatchedFolderView['files'][number] => {
      const { held, failure } = this.#entries.get(name) ?? {};
      const file = { name, kind: kindOf(name) ?? 'bundle', bundleId: held?.bundleId };
      if (this.#pending.has(name)) return { ...file, state: 'waiting' };
      return { ...file, state: failure ? 'failed' : 'applied', failure };
    });
    if (this.context.options.safe) return { state: 'paused', reason: 'The runtime is in safe mode.', files };
    return current && this.#unavailable
      ? { state: 'unavailable', reason: this.#unavailable, files }
      : { state: 'watching', files };
  }

  #schedule(): void {
    const { calls, configuration } = this.context.kernel;
    const interval = Math.min(Math.max(Number(configuration.properties[POLL_PROPERTY]) || POLL_MS, 10), 3_600_000);
    const turn = async (): Promise<void> => {
      const folder = this.#wanted;
      if (folder !== undefined) await this.#poll(folder).catch((error) => this.#lose(messageOf(error)));
      this.#timer = undefined;
      if (!this.#closed) this.watch(this.#wanted);
    };
    this.#timer = calls.detached(() => setTimeout(() => void turn(), interval));
  }

  async #poll(folder: string): Promise<void> {
    if (folder !== this.#folder) this.#moveTo(folder);
    const found = await scan(folder).catch((error: NodeJS.ErrnoException) =>
      this.#lose(error.code === 'ENOENT' ? `${folder} is missing.` : `Cannot list ${folder}: ${messageOf(error)}.`),
    );
    if (!found || this.#isStopping()) return;
    if (found.identity !== this.#place.get('identity')) {
      if (found.stamps.size === 0 && this.#entries.size > 0)
        return this.#lose(`${folder} is empty, and is not the folder that it was. Its disk may not be mounted.`);
      this.#place.set('identity', found.identity);
    }
    this.#unavailable = undefined;
    this.#note(found);
    const effects = new Effects(((name, input) => this.call(name, input, CALLER)) as Call, folder, () =>
      [...this.#entries].map(([name, { held }]) => ({ name, held, gone: !found.stamps.has(name) })),
    );
    await this.#applyChanged(folder, effects);
    await this.#removeGone(effects);
  }

  #moveTo(folder: string): void {
    this.context.database.transaction(() => {
      for (const name of [...this.#entries.keys()]) this.#record(name, undefined);
      this.#place.set('path', folder);
    });
    this.#pending.clear();
    this.#unavailable = undefined;
    this.#folder = folder;
  }

  #note({ stamps }: Scan): void {
    const before = this.#pending;
    this.#pending = new Map();
    for (const name of new Set([...stamps.keys(), ...this.#entries.keys()])) {
      const stamp = stamps.has(name) ? stamps.get(name) : GONE;
      if (stamp === undefined || stamp === this.#entries.get(name)?.stamp) continue;
      const last = before.get(name);
      this.#pending.set(name, { stamp, polls: last?.stamp === stamp ? last.polls + 1 : 0 });
    }
  }

  async #applyChanged(folder: string, effects: Effects): Promise<void> {
    const files = new Map<WatchedFile, Pick<Entry, 'stamp' | 'sha256'>>();
    for (const [name, { stamp, polls }] of this.#pending) {
      // One that looked cut short is not read again until it changes, or its time is up.
      if (stamp === GONE || (polls !== QUIET && polls < PATIENCE)) continue;
      const entry = this.#entries.get(name);
      const held = entry?.held ?? {};
      try {
        checkArchiveSize((await stat(join(folder, name))).size);
        const bytes = await readFile(join(folder, name));
        const sha256 = createHash('sha256').update(bytes).digest('hex');
        // Touching a file that failed is the way to try it again.
        if (sha256 === entry?.sha256 && !entry.failure) this.#record(name, { ...entry, stamp });
        else if (polls >= PATIENCE || looksWhole(name, bytes)) files.set({ name, bytes, held }, { stamp, sha256 });
      } catch (error) {
        // A writer may hold it locked.
        if (polls >= PATIENCE) this.#conclude(name, { stamp, held, failure: failureOf(error) });
      }
    }
    await effects.apply([...files.keys()], (file, outcome) =>
      this.#conclude(file.name, { stamp: '', ...files.get(file), ...outcome }),
    );
  }

  async #removeGone(effects: Effects): Promise<void> {
    // A file that is still being written may be the successor of one that has gone.
    const writing = [...this.#pending.values()].some(({ stamp }) => stamp !== GONE);
    for (const [name, { stamp, polls }] of this.#pending) {
      if (stamp !== GONE || polls < (writing ? PATIENCE : QUIET)) continue;
      const held = this.#entries.get(name)?.held ?? {};
      await effects.remove(name, held).then(
        () => this.#isStopping() || this.#forget(name),
        (error: unknown) => this.#conclude(name, { stamp, held, failure: failureOf(error) }),
      );
    }
  }

  /** A file that failed may have clashed with this one, so those are tried again. */
  #forget(name: string): void {
    this.#record(name, undefined);
    for (const [other, entry] of this.#entries)
      if (entry.failure && !this.#pending.has(other)) this.#record(other, { ...entry, stamp: '' });
  }

  #conclude(name: string, entry: Entry): void {
    // What fails because the runtime stops is tried again at the next boot.
    if (entry.failure && this.#isStopping()) return;
    const before = this.#entries.get(name);
    this.#record(name, entry);
    const { failure, sha256 } = entry;
    if (failure && (before?.sha256 !== sha256 || before?.failure?.message !== failure.message))
      this.#log('ERROR', [`${name}: ${failure.message}`, failure.remedy].filter(Boolean).join('\n'));
  }

  #record(name: string, entry: Entry | undefined): void {
    if (entry) this.#stored.set(name, entry);
    else this.#stored.delete(name);
    if (entry) this.#entries.set(name, entry);
    else this.#entries.delete(name);
    this.#pending.delete(name);
  }

  #lose(reason: string): undefined {
    if (reason !== this.#unavailable && !this.#isStopping()) this.#log('WARN', `${reason} Nothing is uninstalled.`);
    this.#unavailable = reason;
    this.#pending.clear();
  }

  #isStopping(): boolean {
    return this.#closed || this.context.kernel.system.state === 'STOPPING';
  }

  #log(level: 'WARN' | 'ERROR', message: string): void {
    logAs(this.context.log, this.context.kernel.system, level, 'Watched folder', message);
  }

  #tell(): void {
    const view = this.view();
    const text = JSON.stringify(view);
    if (text !== this.#told && (this.#told !== '' || view.state !== 'off'))
      this.context.emit('watchedFolder.changed', view);
    this.#told = text;
  }
}
