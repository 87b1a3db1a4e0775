import type { Kernel } from '../kernel';
import type { Generation } from '../lifecycle/record';
import { labelOf } from '../module/revision';
import { innermostTag } from './code-stack';
import { guardedInPlace } from './crossing';
import { ExportGuard } from './exports';
import { classesOf } from './guarded-properties';
import { Membrane } from './membrane';

/** The guard of each revision's exports. */
export class Exporters {
  readonly #guards = new WeakMap<Generation, ExportGuard>();
  /** The revisions whose modules each has imported. */
  readonly #libraries = new WeakMap<Generation, Set<Generation>>();
  readonly #membrane: Membrane;

  constructor(private readonly kernel: Kernel) {
    this.#membrane = new Membrane(kernel, 'exported');
  }

  of(owner: Generation): ExportGuard {
    let guard = this.#guards.get(owner);
    if (!guard) {
      const exporter = {
        label: labelOf(owner.revision),
        closed: owner.form === 'osgi',
        worksOn: (object: object) => this.#worksOn(owner, object),
      };
      const viewOf = (value: object): unknown => this.#membrane.part(value, owner, this.kernel.system.generation);
      this.#guards.set(owner, (guard = new ExportGuard(exporter, viewOf)));
    }
    return guard;
  }

  noteLibrary(importer: Generation, library: Generation): void {
    this.#libraries.set(importer, (this.#libraries.get(importer) ?? new Set()).add(library));
  }

  /** A bundle outlives its wirings, and must not hold on to every revision that it has ever imported. */
  forgetLibraries(importer: Generation): void {
    this.#libraries.delete(importer);
  }

  /** Whether a function is known to be the exporter's, or one of its libraries'. */
  isCodeOf(owner: Generation, code: object): boolean {
    const guards = [owner, ...(this.#libraries.get(owner) ?? [])].map((party) => this.of(party));
    return guards.some(({ exporter, methods }) => guardedInPlace.get(code) === exporter || methods.has(code));
  }

  /** A library acts for the exporter when called by that, or as the object's class. Else lodash's `set` would open all. */
  #worksOn(owner: Generation, object: object): boolean {
    const { security, calls } = this.kernel;
    const running = security.code.byTag(innermostTag() ?? '');
    if (running === owner) return true;
    const libraries = this.#libraries.get(owner);
    if (!running || !libraries?.has(running)) return false;
    for (const type of classesOf(object)) if (guardedInPlace.get(type) === this.of(running).exporter) return true;
    const callers = [...security.code.onStack(), ...calls.chain.toReversed()];
    return callers.find((party) => !libraries.has(party)) === owner;
  }
}
