import type { StatusValue } from '../../../api';
import type { Clock } from '../host';
import { Buckets, CHUNK_BUCKETS, type Points } from './buckets';
import { ANSWER_MS } from './publisher';
import { SAMPLE_MS } from './sampler';

const HOUR = 3_600_000;

/** Finest first. Each step is a multiple of those before it. None is kept for longer than the retention. */
const TIERS = [
  { step: 1_000, keep: 2 * HOUR },
  { step: 10_000, keep: 12 * HOUR },
  { step: 60_000, keep: 48 * HOUR },
  { step: 600_000, keep: Infinity },
] as const;
type Tier = (typeof TIERS)[number];

/** A value stands until the next sample, unless that takes longer than a slow Monitorable may. */
const HOLD_MS = ANSWER_MS + 2 * SAMPLE_MS;
/** The series take turns to be saved, so that no round is long. Each has its turn within this many rounds. */
const SAVE_ROUNDS = 30;
const PRUNE_ROUNDS = 60;
const MAX_UNSAVED_SPANS = 300;

/** A time in which a string or a boolean had one value. */
export interface Span {
  since: number;
  until: number;
  value: string | boolean;
}

export interface Unsaved {
  readonly name: string;
  readonly chunks: readonly { step: number; start: number; data: Uint8Array }[];
  readonly spans: readonly Span[];
}

export interface HistoryStore {
  save(time: number, series: readonly Unsaved[]): void;
  chunks(series: string, step: number, starts: readonly number[]): { start: number; data: Uint8Array }[];
  /** In the order of time. */
  spans(series: string, from: number, to: number): Span[];
  /** Deletes some of what has expired, and says whether there is more. */
  prune(before: number, tiers: readonly { step: number; startsBefore: number }[]): boolean;
}

/** Give `points`, the most that are wanted, or the `step` of an earlier answer to continue it. */
export interface HistoryQuery {
  readonly from: number;
  readonly to: number;
  readonly points: number;
  readonly step?: number;
}

/** What is in memory of one series. */
interface Series {
  /** By tier. */
  readonly open: (Buckets | undefined)[];
  closed: Buckets[];
  spans: Span[];
  /** The last sample, unless a gap has followed it. */
  held?: { time: number; value: StatusValue };
  dirty: boolean;
}

const floorTo = (time: number, step: number): number => Math.floor(time / step) * step;

/** Widens brief states to one step, so that they stay visible, and drops those that this hides. */
function thin(spans: readonly Span[], from: number, to: number, step: number): Span[] {
  const kept: Span[] = [];
  for (const { value, ...span } of spans) {
    const previous = kept.at(-1);
    const since = Math.max(span.since, previous?.until ?? from);
    if (span.until <= since || since > to) continue;
    if (previous?.value === value && previous.until === since) previous.until = span.until;
    else kept.push({ since, until: Math.max(span.until, since + step), value });
  }
  return kept;
}

/** The past of every series: numbers summed up in tiers, and the states of strings and booleans. */
export class History {
  /** In the order of their turns to be saved. */
  readonly #series = new Map<string, Series>();
  #turns = 0;
  #roundsToPrune = 0;

  constructor(
    private readonly clock: Clock,
    private readonly store: HistoryStore,
    private retentionMs: number,
  ) {}

  retain(ms: number): void {
    this.retentionMs = ms;
    this.#roundsToPrune = 0;
  }

  /** With no value, a gap begins. */
  record(name: string, time: number, value: StatusValue | undefined): void {
    let series = this.#series.get(name);
    if (value === undefined) return void (series && (series.held = undefined));
    if (!series) this.#series.set(name, (series = { open: [], closed: [], spans: [], dirty: true }));
    const { held } = series;
    const follows = held !== undefined && time >= held.time && time - held.time <= HOLD_MS;
    if (typeof value === 'number') {
      if (follows && typeof held.value === 'number') {
        for (let at = floorTo(held.time, SAMPLE_MS) + SAMPLE_MS; at < floorTo(time, SAMPLE_MS); at += SAMPLE_MS)
          this.#addNumber(name, series, at, held.value);
      }
      this.#addNumber(name, series, time, value);
    } else {
      addState(series.spans, time, value, follows);
    }
    series.held = { time, value };
    series.dirty = true;
  }

  /** Call it once a round. */
  maintain(): void {
    this.#turns += this.#series.size / SAVE_ROUNDS;
    const count = Math.floor(this.#turns);
    this.#turns -= count;
    if (count > 0) this.#save([...this.#series].slice(0, count));
    if (this.#roundsToPrune-- > 0) return;
    this.#roundsToPrune = PRUNE_ROUNDS;
    const tiers = TIERS.map((tier) => ({
      step: tier.step,
      startsBefore: this.#oldest(tier) - tier.step * CHUNK_BUCKETS,
    }));
    if (this.store.prune(this.#oldest(), tiers)) this.#roundsToPrune = 0;
  }

  flush(): void {
    this.#save([...this.#series]);
  }

  read(name: string, query: HistoryQuery): { points: Points; spans: Span[] } {
    const { from, to } = query;
    const step = this.#stepFor(query);
    const start = floorTo(from, step);
    const result = new Buckets(start, step, Math.floor((to - start) / step) + 1);
    const tier = TIERS.findLast((each) => step % each.step === 0) ?? TIERS[0];
    const oldest = this.#oldest();
    const end = Math.min(start + result.length * step - 1, this.clock.now());
    for (const chunk of this.#chunks(name, tier, Math.max(start, oldest), end)) result.absorb(chunk, oldest);

    const first = Math.max(start, oldest);
    const unsaved = this.#series.get(name)?.spans ?? [];
    const saved = this.store.spans(name, first, to).filter(({ since }) => since !== unsaved[0]?.since);
    const spans = [...saved, ...unsaved].sort((a, b) => a.since - b.since);
    const finest = query.step ?? Math.ceil((to - from) / query.points);
    return { points: result.toPoints(), spans: thin(spans, first, to, finest) };
  }

  #oldest(tier?: Tier): number {
    return this.clock.now() - Math.min(tier?.keep ?? Infinity, this.retentionMs);
  }

  /** A multiple of the step of the coarsest tier that is fine enough, or else of the finest that reaches back. */
  #stepFor({ from, to, points, step = 0 }: HistoryQuery): number {
    const wanted = Math.max(step, (to - from) / points);
    const earliest = Math.max(from, this.#oldest());
    const usable = TIERS.filter((tier) => tier.keep >= this.retentionMs || this.#oldest(tier) <= earliest);
    const tier = usable.findLast((each) => each.step <= wanted) ?? usable[0] ?? TIERS[0];
    return Math.max(1, Math.ceil(wanted / tier.step)) * tier.step;
  }

  /** In the order of time, from memory where they are there. */
  #chunks(name: string, { step }: Tier, from: number, to: number): Buckets[] {
    const series = this.#series.get(name);
    const size = step * CHUNK_BUCKETS;
    const inMemory = series ? [...series.closed, ...series.open] : [];
    const found: Buckets[] = [];
    const missing: number[] = [];
    for (let start = floorTo(from, size); start <= to; start += size) {
      const chunk = inMemory.findLast((each) => each?.step === step && each.start === start);
      if (chunk) found.push(chunk);
      else missing.push(start);
    }
    if (missing.length > 0)
      for (const { start, data } of this.store.chunks(name, step, missing))
        found.push(Buckets.decode(start, step, data));
    return found.sort((a, b) => a.start - b.start);
  }

  #addNumber(name: string, series: Series, time: number, value: number): void {
    TIERS.forEach((tier, index) => {
      let chunk = series.open[index];
      if (!chunk?.covers(time)) {
        if (chunk) series.closed.push(chunk);
        // After a restart, or when the clock has been set back, the chunk has been begun already.
        const [begun] = this.#chunks(name, tier, time, time);
        chunk = series.open[index] = begun ?? new Buckets(floorTo(time, tier.step * CHUNK_BUCKETS), tier.step);
      }
      chunk.add(time, value);
    });
  }

  /** Memory is released first, so that it stays bounded while the disk is full. */
  #save(turn: readonly [string, Series][]): void {
    const unsaved: Unsaved[] = [];
    for (const [name, series] of turn) {
      this.#series.delete(name);
      if (series.dirty || series.held) this.#series.set(name, series);
      if (!series.dirty) continue;
      const chunks = [...series.closed, ...series.open].flatMap((chunk) =>
        chunk ? { step: chunk.step, start: chunk.start, data: chunk.encode() } : [],
      );
      unsaved.push({ name, chunks, spans: series.spans });
      Object.assign(series, { closed: [], spans: series.spans.slice(-1), dirty: false });
    }
    if (unsaved.length > 0) this.store.save(this.clock.now(), unsaved);
  }
}

function addState(spans: Span[], time: number, value: string | boolean, follows: boolean): void {
  const last = spans.at(-1);
  const until = floorTo(time, SAMPLE_MS) + SAMPLE_MS;
  if (!last || !follows) {
    if (last && time > last.since) last.until = Math.min(last.until, time);
    spans.push({ since: time, until, value });
    return;
  }
  // Of a flood of changes, one a second is kept.
  const flooded = spans.length >= MAX_UNSAVED_SPANS && time - last.since < SAMPLE_MS;
  if (last.value === value || flooded) {
    Object.assign(last, { until: Math.max(until, last.until), value });
    return;
  }
  last.until = Math.max(time, last.since + 1);
  spans.push({ since: last.until, until: Math.max(until, last.until + 1), value });
}
