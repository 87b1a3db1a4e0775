import type { Activation } from './lifecycle/record';

export type ListenerEntry<L, D> = D & { readonly owner: Activation; readonly listener: L; removed: boolean };

/** Listeners in the order added. A context has each at most once: adding it again replaces it. */
export class Listeners<L, D extends object> {
  readonly #entries = new Set<ListenerEntry<L, D>>();
  readonly #byOwner = new Map<Activation, Map<L, ListenerEntry<L, D>>>();

  constructor(private readonly onRemoved: (entries: ListenerEntry<L, D>[]) => void = () => undefined) {}

  /** A snapshot. Check `removed` before each delivery. */
  all(): ListenerEntry<L, D>[] {
    return [...this.#entries];
  }

  add(owner: Activation, listener: L, details: D): ListenerEntry<L, D> {
    this.remove(owner, listener);
    const entry = { ...details, owner, listener, removed: false };
    this.#entries.add(entry);
    this.#byOwner.set(owner, (this.#byOwner.get(owner) ?? new Map()).set(listener, entry));
    return entry;
  }

  find(owner: Activation, listener: L): ListenerEntry<L, D> | undefined {
    return this.#byOwner.get(owner)?.get(listener);
  }

  remove(owner: Activation, listener: L): void {
    const entry = this.find(owner, listener);
    if (entry) this.#drop([entry]);
  }

  removeAll(owner: Activation): void {
    const entries = [...(this.#byOwner.get(owner)?.values() ?? [])];
    this.#byOwner.delete(owner);
    if (entries.length > 0) this.#drop(entries);
  }

  /** What a bundle holds to end this very subscription. */
  disposable(entry: ListenerEntry<L, D>): Disposable {
    return Object.freeze({ [Symbol.dispose]: () => void (entry.removed || this.#drop([entry])) });
  }

  #drop(entries: ListenerEntry<L, D>[]): void {
    for (const entry of entries) {
      entry.removed = true;
      this.#entries.delete(entry);
      this.#byOwner.get(entry.owner)?.delete(entry.listener);
    }
    this.onRemoved(entries);
  }
}
