import { decode, encode } from '@msgpack/msgpack';

/** How many buckets are stored together. It is part of the storage format. */
export const CHUNK_BUCKETS = 30;

const [COUNT, MIN, MAX, MEAN, LAST, FIELDS] = [0, 1, 2, 3, 4, 5] as const;

type Summary = [count: number, min: number, max: number, mean: number, last: number];

export interface Points {
  start: number;
  step: number;
  min: (number | null)[];
  max: (number | null)[];
  mean: (number | null)[];
  last: (number | null)[];
}

/** A row of equal stretches of time, each with a summary of its samples. One without samples is a gap. */
export class Buckets {
  readonly #cells: Float64Array;

  constructor(
    readonly start: number,
    readonly step: number,
    readonly length = CHUNK_BUCKETS,
  ) {
    this.#cells = new Float64Array(length * FIELDS);
  }

  /** The format is described beside the table `monitor_chunks`. */
  static decode(start: number, step: number, data: Uint8Array): Buckets {
    const buckets = new Buckets(start, step);
    (decode(data) as (Summary | number | null)[]).forEach((entry, index) => {
      if (entry === null) return;
      buckets.#cells.set(typeof entry === 'number' ? [step / 1000, entry, entry, entry, entry] : entry, index * FIELDS);
    });
    return buckets;
  }

  encode(): Uint8Array {
    const entries = Array.from({ length: this.length }, (_, index) => {
      const summary = this.#summary(index);
      const [count, min, max] = summary;
      if (count === 0) return null;
      return min === max && count === this.step / 1000 ? min : summary;
    });
    return encode(entries);
  }

  covers(time: number): boolean {
    return time >= this.start && time < this.start + this.length * this.step;
  }

  add(time: number, value: number): void {
    this.#merge(time, 1, value, value, value, value);
  }

  /** Takes in the finer buckets that begin within these. Give them in the order of time. */
  absorb(finer: Buckets, notBefore: number): void {
    for (let index = 0; index < finer.length; index++) {
      const time = finer.start + index * finer.step;
      if (!this.covers(time) || time + finer.step <= notBefore) continue;
      const summary = finer.#summary(index);
      if (summary[COUNT] > 0) this.#merge(time, ...summary);
    }
  }

  toPoints(): Points {
    const column = (field: number): (number | null)[] =>
      Array.from({ length: this.length }, (_, index) =>
        this.#at(index * FIELDS + COUNT) > 0 ? this.#at(index * FIELDS + field) : null,
      );
    const { start, step } = this;
    return { start, step, min: column(MIN), max: column(MAX), mean: column(MEAN), last: column(LAST) };
  }

  #at(cell: number): number {
    return this.#cells[cell] ?? 0;
  }

  #summary(index: number): Summary {
    const at = index * FIELDS;
    return [this.#at(at + COUNT), this.#at(at + MIN), this.#at(at + MAX), this.#at(at + MEAN), this.#at(at + LAST)];
  }

  #merge(time: number, count: number, min: number, max: number, mean: number, last: number): void {
    const cells = this.#cells;
    const at = Math.floor((time - this.start) / this.step) * FIELDS;
    const before = this.#at(at + COUNT);
    const share = count / (before + count);
    const earlier = this.#at(at + MEAN);
    cells[at + COUNT] = before + count;
    cells[at + MIN] = before > 0 ? Math.min(this.#at(at + MIN), min) : min;
    cells[at + MAX] = before > 0 ? Math.max(this.#at(at + MAX), max) : max;
    cells[at + MEAN] = earlier === mean ? mean : earlier * (1 - share) + mean * share;
    cells[at + LAST] = last;
  }
}
