const MOST_RESTARTS = 4;
/** A runtime that stayed up for this long starts with a clean record. */
const STABLE_MS = 60_000;

/** Decides whether a crashed runtime is started again, and when. */
export class CrashHistory {
  readonly #culprits = new Set<number>();
  #crashes = 0;

  constructor(private readonly backoffMs: number) {}

  /** The wait before the next boot, or undefined to give up. Stopping a new culprit is progress, and is not counted. */
  record(uptimeMs: number, culprit: number | undefined): number | undefined {
    if (uptimeMs >= STABLE_MS) this.clear();
    if (culprit !== undefined && !this.#culprits.has(culprit)) {
      this.#culprits.add(culprit);
      return 0;
    }
    const earlier = this.#crashes++;
    return earlier < MOST_RESTARTS ? this.backoffMs * 2 ** earlier : undefined;
  }

  clear(): void {
    this.#crashes = 0;
    this.#culprits.clear();
  }
}
