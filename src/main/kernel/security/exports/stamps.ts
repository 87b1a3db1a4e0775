import { addTraps, readThrough } from './annex';

/**
 * What libraries have added to another bundle's export, as ajv does to its URI parser. Their authors cannot be asked to
 * stop, so each library sees its own additions, and nobody else sees any.
 */
export class Stamps {
  readonly #byLibrary = new WeakMap<object, Map<PropertyKey, unknown>>();
  /** Asking who is running is slow, and other keys need not. */
  readonly #keys = new Set<PropertyKey>();

  constructor(
    annex: object,
    private readonly running: () => object | undefined,
  ) {
    addTraps(annex, {
      has: (below, key) => this.#holding(key) !== undefined || key in below,
      get: (below, key, receiver) => {
        const stamps = this.#holding(key);
        return stamps ? stamps.get(key) : readThrough(below, key, receiver);
      },
    });
  }

  set(library: object, key: PropertyKey, value: unknown): void {
    this.#keys.add(key);
    this.#byLibrary.set(library, (this.#byLibrary.get(library) ?? new Map()).set(key, value));
  }

  #holding(key: PropertyKey): Map<PropertyKey, unknown> | undefined {
    const library = this.#keys.has(key) && this.running();
    const stamps = library ? this.#byLibrary.get(library) : undefined;
    return stamps?.has(key) ? stamps : undefined;
  }
}
