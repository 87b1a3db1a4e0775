import type { Revision } from '../module/revision';
import type { Guard } from './code-loader';
import { ForeignModule } from './modules/foreign-module';
import { exportsOf, type Module, moduleOf } from './modules/module';

/** What one of a bundle's modules has declared and imported. */
export interface Outline {
  readonly classes: unknown[];
  readonly imports: Set<Module>;
}

/** Hands one bundle's modules to others. */
export class Sharing {
  readonly outlines = new Map<Module, Outline>();
  readonly #shared = new Map<Module, { readonly foreign: Module; readonly prototypes: object[] }>();

  constructor(private readonly guard: Guard) {}

  export(module: Module, importer: Revision): Module {
    const { foreign, prototypes } = this.#share(module);
    foreign.whenFinished(() => this.guard.share(prototypes, importer));
    return foreign;
  }

  #share(module: Module): { readonly foreign: Module; readonly prototypes: object[] } {
    const { exports, privileged } = this.guard;
    const known = this.#shared.get(module);
    if (known) return known;
    const prototypes: object[] = [];
    const guard = (): void => {
      prototypes.push(...exports.guard(privileged(() => exportsOf(module))));
      // Importers reach these through the instances that functions return.
      exports.guard(this.#classesBehind(module));
    };
    const shared = { foreign: new ForeignModule(module, guard, (value) => this.#seen(value)), prototypes };
    this.#shared.set(module, shared);
    return shared;
  }

  #seen(value: unknown): unknown {
    const module = moduleOf(value);
    if (!module) return this.guard.exports.seen(value);
    return module.original ? value : this.#share(module).foreign.namespace();
  }

  #classesBehind(root: Module): unknown[] {
    const modules = new Set([root]);
    for (const module of modules) for (const next of this.outlines.get(module)?.imports ?? []) modules.add(next);
    return [...modules].flatMap((module) => this.outlines.get(module)?.classes.splice(0) ?? []);
  }
}
