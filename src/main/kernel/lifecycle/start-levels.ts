import { IllegalArgumentException } from '../../../api';
import type { Kernel } from '../kernel';
import { Lock, within } from './lock';
import type { BundleRecord } from './record';

/** How long one activator keeps the next of its level waiting. */
const TURN_MS = 1_000;
/** How long slow activators keep the last level from being reported as reached. They go on afterwards. */
const LAST_LEVEL_MS = 3_000;

export function checkLevel(level: number): void {
  if (!Number.isInteger(level) || level < 1 || level >= 2 ** 31) {
    throw new IllegalArgumentException(`${String(level)} is not a start level.`, {
      remedy: 'Use a whole number from 1 up.',
    });
  }
}

/** The order in which bundles start: by level, then by id. */
export const byStartOrder = (a: BundleRecord, b: BundleRecord): number =>
  a.settings.startLevel - b.settings.startLevel || a.id - b.id;

/** Start levels (Core 9). */
export class StartLevels {
  #active = 0;
  #initial = 1;
  readonly #moves = new Lock();

  constructor(private readonly kernel: Kernel) {}

  get active(): number {
    return this.#active;
  }

  get initial(): number {
    return this.#initial;
  }

  load(): void {
    this.#initial = this.kernel.store.documents<number>('framework').get('initialStartLevel') ?? 1;
  }

  admits(record: BundleRecord): boolean {
    return record.settings.startLevel <= this.#active;
  }

  setInitial(level: number): void {
    checkLevel(level);
    this.kernel.store.documents<number>('framework').set('initialStartLevel', level);
    this.#initial = level;
    this.kernel.changes.startLevel();
  }

  async setBundleLevel(record: BundleRecord, level: number): Promise<void> {
    const { table, starter, calls } = this.kernel;
    checkLevel(level);
    table.assertInstalled(record);
    if (record.isSystem) throw new IllegalArgumentException("The system bundle's start level is always 0.");
    const admitted = this.admits(record);
    table.saveSettings(record, { startLevel: level });
    if (admitted === this.admits(record)) return;
    if (!admitted) this.#wantAsSet(record);
    const settled = starter.settle(record);
    if (!calls.holds.some(({ lock }) => lock === record.lock)) await settled;
  }

  async setActive(level: number): Promise<void> {
    checkLevel(level);
    await this.#queue(async () => {
      // Before the start and during the stop, the launcher sets the level.
      if (this.#active === 0 || this.kernel.system.state === 'STOPPING') return;
      await this.#move(level);
      this.kernel.events.framework('STARTLEVEL_CHANGED');
    });
  }

  /** The launcher's move, which has no event. */
  moveTo(level: number): Promise<void> {
    return this.#queue(() => this.#move(level));
  }

  #queue(move: () => Promise<void>): Promise<void> {
    return this.kernel.calls.detached(() => this.#moves.run(move));
  }

  /** Goes straight from one level in use to the next, so that a huge level costs nothing. */
  async #move(target: number): Promise<void> {
    while (this.#active < target && this.kernel.system.state !== 'STOPPING') {
      const ahead = this.#bundles().filter((record) => !this.admits(record) && record.settings.startLevel <= target);
      this.#set(ahead[0]?.settings.startLevel ?? target);
      const level = ahead.filter((record) => this.admits(record));
      const more = ahead.some((record) => !this.admits(record) && record.settings.autostart !== 'stopped');
      await this.#startLevel(level, more);
    }
    while (this.#active > target) {
      const top = this.#bundles().findLast((record) => this.admits(record))?.settings.startLevel ?? 0;
      const level = this.#bundles().filter(({ settings }) => settings.startLevel === top && top > target);
      this.#set(Math.max(top - 1, target));
      for (const record of level.reverse()) await this.kernel.starter.settle(record);
    }
  }

  async #startLevel(level: readonly BundleRecord[], more: boolean): Promise<void> {
    const { container, starter, events, system } = this.kernel;
    for (const record of level) this.#wantAsSet(record);
    const wanted = level.filter((record) => record.wanted);
    try {
      // Together, so that an early choice of wires does not shut out a later bundle.
      container.resolve(wanted, { autostart: false });
    } catch (error) {
      events.error(system, error);
    }
    const starts: Promise<void>[] = [];
    for (const record of wanted) {
      if (system.state === 'STOPPING') return;
      const start = starter.settle(record);
      starts.push(start);
      await within(TURN_MS, start);
    }
    // A higher level relies on this one, so it waits. The activators' time limit bounds that.
    await (more ? Promise.all(starts) : within(LAST_LEVEL_MS, Promise.all(starts)));
  }

  #wantAsSet(record: BundleRecord): void {
    const { autostart } = record.settings;
    record.wanted = autostart === 'stopped' || record.revision.isFragment ? undefined : autostart;
  }

  #bundles(): BundleRecord[] {
    return this.kernel.table
      .all()
      .filter((record) => !record.isSystem)
      .sort(byStartOrder);
  }

  #set(level: number): void {
    this.#active = level;
    this.kernel.changes.startLevel();
  }
}
