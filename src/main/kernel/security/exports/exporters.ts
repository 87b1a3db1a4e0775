import type { Kernel } from '../../kernel';
import type { Generation } from '../../lifecycle/record';
import { labelOf } from '../../module/revision';
import { actingTag, isIteratingAbove } from '../code-stack';
import { guardedInPlace } from '../crossing';
import { Membrane } from '../membrane';
import { ExportGuard } from './guard';
import type { Use } from './guarded-object';

/** How deep a bundle is in the stack when a plain use is checked. */
const FRAMES = { read: 9, write: 14 };

/** The guard of each revision's exports. */
export class Exporters {
  readonly #guards = new WeakMap<Generation, ExportGuard>();
  /** The revisions whose modules each has imported. */
  readonly #libraries = new WeakMap<Generation, Set<Generation>>();
  readonly #imported = new WeakSet<Generation>();
  readonly #membrane: Membrane;

  constructor(private readonly kernel: Kernel) {
    this.#membrane = new Membrane(kernel, 'exported');
  }

  of(owner: Generation): ExportGuard {
    let guard = this.#guards.get(owner);
    if (!guard) {
      guard = new ExportGuard(labelOf(owner.revision), {
        isPackage: owner.form === 'npm',
        worksOn: (object, use) => this.worksOn(owner, object, use),
        isAsked: () => this.#callers(owner).some((party) => party !== owner && !party.record.isSystem),
        runningLibrary: this.#runningLibrary,
        viewOf: (value) => this.#membrane.part(value, owner, this.kernel.system.generation),
      });
      this.#guards.set(owner, guard);
    }
    return guard;
  }

  noteLibrary(importer: Generation, library: Generation): void {
    this.#imported.add(library);
    this.#libraries.set(importer, (this.#libraries.get(importer) ?? new Set()).add(library));
  }

  /** A bundle outlives its wirings, and must not hold on to every revision that it has ever imported. */
  forgetLibraries(importer: Generation): void {
    this.#libraries.delete(importer);
  }

  /** Whether a function is known to be the exporter's, or one of its libraries'. */
  isCodeOf(owner: Generation, code: object): boolean {
    const guards = [owner, ...(this.#libraries.get(owner) ?? [])].map((party) => this.of(party));
    return guards.some((guard) => guard.owns(code) || guard.methods.has(code));
  }

  readonly #runningLibrary = (): Generation | undefined => {
    const running = this.kernel.security.code.byTag(actingTag() ?? '');
    return running && running.form !== 'osgi' && this.#imported.has(running) ? running : undefined;
  };

  /** A library acts for the exporter when called by that, or as the object's class. Else lodash's `set` would open all. */
  worksOn(owner: Generation, object: object, use: Use): boolean {
    const { code } = this.kernel.security;
    const running = code.byTag(actingTag(FRAMES[use]) ?? '');
    if (running === owner) return true;
    if (!running || !this.#libraries.get(owner)?.has(running)) return false;
    for (let type = Object.getPrototypeOf(object); guardedInPlace.has(type); type = Object.getPrototypeOf(type))
      if (this.of(running).owns(type)) return true;
    return this.#callers(owner)[0] === owner && !isIteratingAbove(code.tagOf(owner));
  }

  /** The innermost first, less the exporter's libraries. */
  #callers(owner: Generation): Generation[] {
    const { security, calls } = this.kernel;
    const libraries = this.#libraries.get(owner);
    return [...security.code.onStack(), ...calls.chain.toReversed()].filter((party) => !libraries?.has(party));
  }
}
