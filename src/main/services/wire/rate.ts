const SECONDS = 5;

/** Events a second, over the last few whole seconds. It needs no timer. */
export class Rate {
  readonly #counts = new Array<number>(SECONDS + 1).fill(0);
  #second = 0;
  #first: number | undefined;

  count(now: number): void {
    this.#advance(now);
    this.#first ??= this.#second;
    this.#counts[0] = (this.#counts[0] ?? 0) + 1;
  }

  at(now: number): number {
    this.#advance(now);
    const span = Math.min(SECONDS, this.#second - (this.#first ?? this.#second));
    return span > 0 ? this.#counts.slice(1).reduce((sum, count) => sum + count) / span : 0;
  }

  #advance(now: number): void {
    const second = Math.floor(now / 1000);
    if (second === this.#second) return;
    const passed = Math.min(SECONDS + 1, Math.abs(second - this.#second));
    this.#counts.copyWithin(passed, 0).fill(0, 0, passed);
    this.#second = second;
  }
}
