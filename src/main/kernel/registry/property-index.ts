import { conjuncts, type FilterNode } from '../../../api/filter-syntax';
import type { ServiceProperties } from './properties';

/** Each index costs a little on every registration, so there is a limit. Filters on further keys scan. */
const MAX_INDEXED_KEYS = 64;
/** The bucket of values that only a real comparison can judge: versions, booleans and the like. */
const OTHER = Symbol('other');

type Bucket = string | number | typeof OTHER;
type Indexed = { readonly properties: ServiceProperties };

function bucketsOf(value: unknown): Bucket[] {
  if (Array.isArray(value)) return value.flatMap(bucketsOf);
  if (value === undefined) return [];
  return [typeof value === 'string' || typeof value === 'number' ? value : OTHER];
}

/** Finds services by the equalities in a filter. A key is indexed from the first time that a filter asks for it. */
export class PropertyIndex<T extends Indexed> {
  readonly #keys = new Map<string, Map<Bucket, Set<T>>>();

  constructor(private readonly all: () => Iterable<T>) {}

  add(item: T): void {
    for (const [key, index] of this.#keys) file(index, key, item);
  }

  /** Call it while the item still has the properties that it was added with. */
  delete(item: T): void {
    for (const [key, index] of this.#keys) {
      for (const bucket of bucketsOf(item.properties.get(key))) {
        const items = index.get(bucket);
        if (items?.delete(item) && items.size === 0) index.delete(bucket);
      }
    }
  }

  /** A superset of the matches that is smaller than `limit`, if the filter allows one. */
  narrow(filter: FilterNode, limit: number): T[] | undefined {
    let best: Set<T>[] | undefined;
    for (const node of conjuncts(filter)) {
      const sets = this.#candidates(node);
      const size = sets?.reduce((sum, set) => sum + set.size, 0) ?? Infinity;
      if (size < limit) [best, limit] = [sets, size];
    }
    if (!best) return undefined;
    return best.length === 1 ? [...(best[0] ?? [])] : [...new Set(best.flatMap((set) => [...set]))];
  }

  #candidates(node: FilterNode): Set<T>[] | undefined {
    if (node.op === '|') {
      const alternatives = node.operands.map((operand) => this.#candidates(operand));
      return alternatives.every((sets) => sets !== undefined) ? alternatives.flat() : undefined;
    }
    if (node.op !== '=') return undefined;
    const index = this.#index(node.attribute.toLowerCase());
    return (
      index &&
      [index.get(node.value), index.get(Number(node.value)), index.get(OTHER)].filter((set) => set !== undefined)
    );
  }

  #index(key: string): Map<Bucket, Set<T>> | undefined {
    let index = this.#keys.get(key);
    if (index || this.#keys.size >= MAX_INDEXED_KEYS) return index;
    this.#keys.set(key, (index = new Map()));
    for (const item of this.all()) file(index, key, item);
    return index;
  }
}

function file<T extends Indexed>(index: Map<Bucket, Set<T>>, key: string, item: T): void {
  for (const bucket of bucketsOf(item.properties.get(key)))
    index.set(bucket, (index.get(bucket) ?? new Set()).add(item));
}
