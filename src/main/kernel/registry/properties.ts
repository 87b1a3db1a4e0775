import { IllegalArgumentException, type Properties } from '../../../api';
import { isObject } from '../security/crossing';

/** Gives what stands for an object that cannot be copied. */
type Protect = (value: object) => unknown;

/** An immutable copy of a service's properties, whose keys ignore case but keep it. */
export class ServiceProperties {
  readonly #entries = new Map<string, readonly [string, unknown]>();

  /** `fixed` are the framework's own, which replace any of the same name. */
  constructor(
    given: Properties | undefined,
    fixed: Properties,
    private readonly protect: Protect = (value) => value,
  ) {
    for (const [key, value] of Object.entries(given ?? {})) {
      const twin = this.#entries.get(key.toLowerCase());
      if (twin) {
        throw new IllegalArgumentException(`The service properties ${twin[0]} and ${key} differ only in case.`, {
          remedy: 'Keep one of the two.',
        });
      }
      if (value !== undefined && value !== null) this.#set(key, value);
    }
    for (const key in fixed) this.#set(key, fixed[key]);
  }

  get(key: string): unknown {
    return (this.#entries.get(key) ?? this.#entries.get(key.toLowerCase()))?.[1];
  }

  entries(): (readonly [string, unknown])[] {
    return [...this.#entries.values()];
  }

  #set(key: string, value: unknown): void {
    this.#entries.set(key.toLowerCase(), [key, snapshot(value, key, 0, this.protect)]);
  }
}

/** Collections are copied, so that no one changes a property behind the back of indexes and listeners. */
function snapshot(value: unknown, key: string, depth: number, protect: Protect): unknown {
  if (!isObject(value)) return value;
  if (!Array.isArray(value) && !(value instanceof Set)) return protect(value);
  if (depth > 8) throw new IllegalArgumentException(`The service property ${key} is nested too deeply.`);
  return Object.freeze([...value].map((element) => snapshot(element, key, depth + 1, protect)));
}
