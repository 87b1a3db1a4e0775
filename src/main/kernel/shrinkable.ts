import { type Shrinkable, UnsupportedOperationException } from '../../api';
import { sealClass } from '../../api/seal';

/** A hook's view of a set that the kernel owns. */
export class ShrinkableSet<T> implements Shrinkable<T> {
  readonly #items: Set<T>;
  readonly #onDelete: ((item: T, reason: string | undefined) => void) | undefined;

  constructor(items: Set<T>, onDelete?: (item: T, reason: string | undefined) => void) {
    this.#items = items;
    this.#onDelete = onDelete;
    Object.freeze(this);
  }

  get size(): number {
    return this.#items.size;
  }

  has(item: T): boolean {
    return this.#items.has(item);
  }

  delete(item: T, reason?: string): boolean {
    if (!this.#items.delete(item)) return false;
    this.#onDelete?.(item, typeof reason === 'string' ? reason : undefined);
    return true;
  }

  retain(keep: (item: T) => boolean): void {
    for (const item of this.#items) if (!keep(item)) this.delete(item);
  }

  clear(): void {
    this.retain(() => false);
  }

  add(): never {
    throw new UnsupportedOperationException('A hook may only remove from this collection.');
  }

  [Symbol.iterator](): Iterator<T> {
    return this.#items.values();
  }
}
sealClass(ShrinkableSet);
