import { AsyncLocalStorage } from 'node:async_hooks';
import type { Bundle } from '../../../api';
import type { LogEntry, LogLevel } from '../../../api/log';

/** Older entries are dropped. */
export const MAX_LOG_ENTRIES = 50_000;
/** Longer messages and stacks are cut. */
export const MAX_MESSAGE_LENGTH = 16_384;
/** For each bundle. The rest of that second's entries are dropped. */
export const MAX_ENTRIES_PER_SECOND = 2_000;
const FLUSH_MS = 100;

export interface LogQuery {
  readonly limit: number;
  readonly before?: number;
  /** Includes the more severe ones. */
  readonly level?: LogLevel;
  readonly bundleId?: number;
}

export interface LogStore {
  lastSequence(): number;
  /** Also drops all but the newest `keep`. */
  append(entries: readonly LogEntry[], keep: number): void;
  /** The newest that fit, oldest first. */
  read(query: LogQuery): LogEntry[];
  clear(): void;
}

export type LogDraft = Omit<LogEntry, 'sequence' | 'time'>;

function cut(text: string): string {
  const excess = text.length - MAX_MESSAGE_LENGTH;
  return excess <= 0 ? text : `${text.slice(0, MAX_MESSAGE_LENGTH)}… (${excess} more characters)`;
}

export const labelOf = (bundle: Bundle): string => bundle.getSymbolicName() ?? `bundle ${bundle.getBundleId()}`;

/** The runtime's log: bounded, persistent, and written in batches. */
export class Log {
  /** Decides what is kept. */
  admits: (draft: LogDraft) => boolean = () => true;
  #sequence: number;
  #batch: LogEntry[] = [];
  #timer: NodeJS.Timeout | undefined;
  #second = 0;
  readonly #counts = new Map<number, number>();
  readonly #observers = new Set<(entry: LogEntry) => void>();
  readonly #echo = new AsyncLocalStorage<boolean>();

  constructor(
    private readonly store: LogStore,
    private readonly onBatch: (entries: LogEntry[]) => void,
    private readonly now: () => number = Date.now,
  ) {
    this.#sequence = store.lastSequence();
  }

  add(draft: LogDraft): void {
    if (!this.admits(draft)) return;
    const time = this.now();
    if (Math.floor(time / 1000) !== this.#second) this.#counts.clear();
    this.#second = Math.floor(time / 1000);
    const count = (this.#counts.get(draft.bundleId) ?? 0) + 1;
    this.#counts.set(draft.bundleId, count);
    if (count <= MAX_ENTRIES_PER_SECOND) {
      this.#push(draft, time);
    } else if (count === MAX_ENTRIES_PER_SECOND + 1) {
      const message = `More than ${MAX_ENTRIES_PER_SECOND} entries in one second: the rest of them are dropped.`;
      this.#push({ ...draft, level: 'WARN', logger: 'Log', message, stack: undefined }, time);
    }
  }

  addFor(bundle: Bundle, level: LogLevel, logger: string, message: string, stack?: string): void {
    this.add({ level, bundleId: bundle.getBundleId(), bundle: labelOf(bundle), logger, message, stack });
  }

  /** Tells of each entry as it is added, except for echoes. Returns what ends that. */
  observe(observer: (entry: LogEntry) => void): () => void {
    this.#observers.add(observer);
    return () => void this.#observers.delete(observer);
  }

  /** Whether the present code runs because of an entry. What it logs is kept but not announced, so nothing loops. */
  get isEcho(): boolean {
    return this.#echo.getStore() === true;
  }

  /** For a queue, to run work as an echo or not, according to where it came from. */
  asEcho<T>(echo: boolean, code: () => T): T {
    return echo === this.isEcho ? code() : this.#echo.run(echo, code);
  }

  read(query: LogQuery): LogEntry[] {
    this.flush();
    return this.store.read(query);
  }

  clear(): void {
    this.flush();
    this.store.clear();
  }

  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const batch = this.#batch.splice(0);
    if (batch.length === 0) return;
    this.onBatch(batch);
    try {
      this.store.append(batch, MAX_LOG_ENTRIES);
    } catch {
      // With the disk full there is nowhere to note it. Consoles have had the entries.
    }
  }

  #push({ stack, ...draft }: LogDraft, time: number): void {
    const texts = { message: cut(draft.message), ...(stack === undefined ? {} : { stack: cut(stack) }) };
    const entry = Object.freeze({ ...draft, ...texts, sequence: ++this.#sequence, time });
    this.#batch.push(entry);
    if (this.#observers.size > 0 && !this.isEcho)
      this.asEcho(true, () => this.#observers.forEach((observer) => observer(entry)));
    // A bundle that logs in a loop never lets the timer run.
    if (this.#batch.length >= MAX_ENTRIES_PER_SECOND) this.flush();
    else this.#timer ??= setTimeout(() => this.flush(), FLUSH_MS);
  }
}
