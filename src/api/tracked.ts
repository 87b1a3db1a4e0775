export interface Customizer<K, T, E> {
  add(key: K, event: E | undefined): T | undefined;
  modify(key: K, value: T, event: E | undefined): void;
  remove(key: K, value: T, event: E | undefined): void;
}

/** The bookkeeping of both trackers. Any callback may lead back here, so each step checks again afterwards. */
export class Tracked<K, T, E> {
  readonly values = new Map<K, T>();
  readonly #adding = new Set<K>();
  readonly #initial = new Set<K>();
  #closed = false;
  count = 0;

  constructor(private readonly customizer: Customizer<K, T, E>) {}

  /** Tracks what was there at the start, less whatever an event has dealt with meanwhile. */
  trackInitial(keys: Iterable<K>): void {
    for (const key of keys) this.#initial.add(key);
    for (const key of this.#initial) this.track(key);
  }

  track(key: K, event?: E): void {
    this.#initial.delete(key);
    if (this.#closed || this.#adding.has(key)) return;
    const known = this.values.get(key);
    if (known !== undefined) {
      this.count++;
      this.customizer.modify(key, known, event);
      return;
    }
    this.#adding.add(key);
    let value: T | undefined;
    let stillWanted: boolean;
    try {
      value = this.customizer.add(key, event);
    } finally {
      stillWanted = this.#adding.delete(key);
    }
    if (value === undefined) return;
    if (stillWanted) {
      this.values.set(key, value);
      this.count++;
    } else {
      this.customizer.remove(key, value, event);
    }
  }

  untrack(key: K, event?: E): void {
    this.#initial.delete(key);
    this.#adding.delete(key);
    const value = this.values.get(key);
    if (value === undefined) return;
    this.values.delete(key);
    this.count++;
    this.customizer.remove(key, value, event);
  }

  close(): void {
    this.#closed = true;
    this.#adding.clear();
    for (const key of [...this.values.keys()]) this.untrack(key);
  }
}
