/** Owns what must be released together. What is added after the end is released at once. */
export class Scope {
  #releases: Set<() => void> | undefined = new Set();

  constructor(private readonly onError: (error: unknown) => void) {}

  get closed(): boolean {
    return !this.#releases;
  }

  get size(): number {
    return this.#releases?.size ?? 0;
  }

  /** Returns the function that gives up ownership without releasing. */
  own(release: () => void): () => void {
    const entry = (): void => {
      try {
        release();
      } catch (error) {
        this.onError(error);
      }
    };
    if (this.#releases) this.#releases.add(entry);
    else entry();
    return () => void this.#releases?.delete(entry);
  }

  close(): void {
    const releases = this.#releases ?? [];
    this.#releases = undefined;
    for (const release of releases) release();
  }
}
