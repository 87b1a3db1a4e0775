import type { Generation } from '../lifecycle/record';
import { tagFor, tagsOnStack } from './code-stack';

/** The revisions whose code has been loaded, and could therefore be running. */
export class LoadedCode {
  readonly #byTag = new Map<string, WeakRef<Generation>>();
  readonly #tags = new WeakMap<Generation, string>();
  readonly #fragments = new WeakMap<Generation, Set<Generation>>();
  readonly #forget = new FinalizationRegistry((tag: string) => this.#byTag.delete(tag));

  constructor(private readonly onChange: () => void) {}

  get size(): number {
    return this.#byTag.size;
  }

  has(generation: Generation): boolean {
    return this.#tags.has(generation);
  }

  tagOf(generation: Generation): string | undefined {
    return this.#tags.get(generation);
  }

  all(): Generation[] {
    return [...this.#byTag.values()].flatMap((weak) => weak.deref() ?? []);
  }

  /** Notes that a compartment is made for the revision. Gives the tag for the names of its scripts. */
  open(generation: Generation): string {
    this.#fragments.delete(generation);
    let tag = this.#tags.get(generation);
    if (tag === undefined) {
      this.#tags.set(generation, (tag = tagFor(generation)));
      this.#byTag.set(tag, new WeakRef(generation));
      this.#forget.register(generation, tag);
    }
    this.onChange();
    return tag;
  }

  /** A fragment's code shares its host's compartment, so from then on neither can be told from the other. */
  admit(host: Generation, fragment: Generation): void {
    const fragments = this.#fragments.get(host) ?? new Set();
    if (fragments.has(fragment)) return;
    this.#fragments.set(host, fragments.add(fragment));
    this.onChange();
  }

  fragmentsIn(host: Generation): ReadonlySet<Generation> | undefined {
    return this.#fragments.get(host);
  }

  byTag(tag: string): Generation | undefined {
    return this.#byTag.get(tag)?.deref();
  }

  /** Those with code on the stack, since the call chain began. The innermost comes first. */
  onStack(): Generation[] {
    return this.size === 0 ? [] : [...new Set(tagsOnStack())].flatMap((tag) => this.byTag(tag) ?? []);
  }
}
