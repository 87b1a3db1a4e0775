import type { AuditEntry, AuditFilter } from '../../../contract/audit';
import { auditMatcher } from '../../../contract/audit-match';
import type { AuditStore } from '../../store/audit-store';
import type { Note } from './admission';

interface AuditLimits {
  readonly changes: number;
  /** Refusals, sign-ins and sign-outs. */
  readonly minor: number;
}

const LIMITS: AuditLimits = { changes: 100_000, minor: 20_000 };
/** Trimming walks an index, so it is done only after this share of a limit has been added. */
const SLACK = 0.01;
const REPEAT_MS = 60_000;
const PAGE = 2_000;

const isMinor = ({ outcome, action }: Note): boolean => outcome === 'refused' || action.startsWith('session.');

/** Who changed what. A failure to write is reported and stops nothing, or a full disk could not be mended. */
export class AuditTrail {
  readonly #added = { changes: 0, minor: 0 };
  /** The refusals of the last minute, oldest first. */
  readonly #recent = new Map<string, AuditEntry>();

  constructor(
    private readonly store: AuditStore<AuditEntry['outcome']>,
    private readonly listener: { recorded(entry: AuditEntry): void; failed(error: unknown): void },
    private readonly limits = LIMITS,
  ) {
    this.#contained(() => {
      store.replaceOutcome('running', 'interrupted');
      store.trim(false, limits.changes);
      store.trim(true, limits.minor);
    });
  }

  /** Records a command before it runs, so that one which ends the runtime is there too. Returns what notes its end. */
  begin(note: Omit<Note, 'outcome'>): (outcome: Note['outcome'], reason?: string, summary?: string) => void {
    const entry = this.#append({ ...note, outcome: 'running' });
    return (outcome, reason, summary = note.summary) =>
      void (entry && this.#update({ ...entry, outcome, reason, summary }));
  }

  record(note: Note): void {
    if (note.outcome !== 'refused') return void this.#append(note);
    for (const [old, { time }] of this.#recent) {
      if (Math.abs(note.time - time) < REPEAT_MS && this.#recent.size < PAGE) break;
      this.#recent.delete(old);
    }
    const key = JSON.stringify([note.user, note.transport, note.action, note.summary, note.reason]);
    const earlier = this.#recent.get(key);
    const entry = earlier ? this.#update({ ...earlier, count: earlier.count + 1 }) : this.#append(note);
    if (entry) this.#recent.set(key, entry);
  }

  /** The newest that fit, oldest first. */
  read({ limit = Infinity, ...filter }: AuditFilter): AuditEntry[] {
    const matches = auditMatcher(filter);
    const found: AuditEntry[] = [];
    for (let { before } = filter; found.length < limit;) {
      const page = this.store.read({ ...filter, before }, PAGE);
      found.push(...page.filter(matches));
      if (page.length < PAGE) break;
      before = page.at(-1)?.sequence;
    }
    return found.slice(0, limit).reverse();
  }

  #append(note: Note): AuditEntry | undefined {
    return this.#contained(() => {
      const minor = isMinor(note);
      const kind = minor ? 'minor' : 'changes';
      const entry = { ...note, count: 1, sequence: this.store.append({ ...note, count: 1 }, minor) };
      if (++this.#added[kind] >= this.limits[kind] * SLACK) {
        this.#added[kind] = 0;
        this.store.trim(minor, this.limits[kind]);
      }
      this.listener.recorded(entry);
      return entry;
    });
  }

  #update(entry: AuditEntry): AuditEntry {
    this.#contained(() => {
      this.store.update(entry);
      this.listener.recorded(entry);
    });
    return entry;
  }

  #contained<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      this.listener.failed(error);
      return undefined;
    }
  }
}
