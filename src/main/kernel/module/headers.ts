import type { Headers } from '../../../api';
import { sealClass } from '../../../api/seal';

/** An immutable header map that ignores the case of names and keeps their order. A later value wins. */
export class HeaderMap implements Headers {
  readonly #entries = new Map<string, readonly [string, string]>();
  readonly #warnings: readonly string[];

  constructor(entries: Iterable<readonly [string, string]> = [], warnings: readonly string[] = []) {
    this.#warnings = Object.freeze([...warnings]);
    for (const [name, value] of entries) this.#entries.set(name.toLowerCase(), Object.freeze([name, value] as const));
    Object.freeze(this);
  }

  /** What was doubtful in the file that the headers were read from. */
  get warnings(): readonly string[] {
    return this.#warnings;
  }

  get(name: string): string | undefined {
    return this.#entries.get(name.toLowerCase())?.[1];
  }

  [Symbol.iterator](): Iterator<readonly [string, string]> {
    return this.#entries.values();
  }

  toJSON(): Record<string, string> {
    return Object.fromEntries(this);
  }
}
sealClass(HeaderMap);
