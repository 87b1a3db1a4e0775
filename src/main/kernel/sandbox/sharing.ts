import { types } from 'node:util';
import { ModuleNotFoundException } from '../../../api';
import type { Revision } from '../module/revision';
import { ownReflection } from '../security/exports/own-reflection';
import { forReading } from '../security/exports/reflection';
import type { Guard } from './code-loader';
import type { GuardHooks } from './compile/compiled';
import { ForeignModule } from './modules/foreign-module';
import { exportsOf, type Module, moduleOf } from './modules/module';

interface Shared {
  readonly foreign: Module;
  readonly prototypes: object[];
}

/** What one of a bundle's modules has made while it loaded, and what it has imported. */
interface Outline {
  readonly classes: Set<object>;
  readonly imports: Set<Module>;
  /** Whether an export leads to it. */
  exposed: boolean;
}

function refusal({ label }: Module, prototype: object): Error {
  const refuse = (cause: string, remedy: string): Error =>
    new ModuleNotFoundException(`${label} cannot be shared: ${cause} that every importer could change.`, { remedy });
  if (types.isProxy(prototype))
    return refuse('one of its objects inherits from a proxy', 'Wrap the object in the proxy instead.');
  const type: unknown =
    typeof prototype === 'function' ? prototype : Reflect.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  const name = (typeof type === 'function' && type.name) || 'a class';
  return refuse(
    `a fixed property of ${name}, or of its prototype, leads to a collection`,
    'Keep the collection in a variable or a private field, or leave the class unfrozen.',
  );
}

/** Hands one bundle's modules to others. */
export class Sharing {
  readonly hooks: GuardHooks;
  readonly #outlines = new Map<Module, Outline>();
  readonly #shared = new Map<Module, Shared>();
  /** The classes of the module whose top level is running. */
  #loading: Set<object> | undefined;

  constructor(
    private readonly guard: Guard,
    tag: string,
  ) {
    const { exports } = guard;
    let own: ReturnType<typeof ownReflection> | undefined;
    this.hooks = {
      o(value) {
        own ??= ownReflection(tag);
        return value === Object ? own.object : value === Reflect ? own.reflect : value;
      },
      w: (value) => exports.target(value, true),
      k: (value) => (Array.isArray(value) || ArrayBuffer.isView(value) ? value : exports.target(value, false)),
      r: forReading,
      c: (value) => (typeof value === 'function' && this.#loading?.add(value), value),
      outline: (declared) => declared.forEach((each) => exports.foresee(each)),
    };
  }

  /** Runs a module's top level. */
  load(module: Module, body: () => void): void {
    const outer = this.#loading;
    this.#loading = this.#outlineOf(module).classes;
    try {
      this.guard.privileged(body);
    } finally {
      this.#loading = outer;
    }
  }

  noteImport(importer: Module, imported: Module): Module {
    const { imports, exposed } = this.#outlineOf(importer);
    if (imported.original || imports.has(imported)) return imported;
    imports.add(imported);
    if (exposed) imported.whenFinished(() => this.#guardClassesBehind(imported));
    return imported;
  }

  export(module: Module, importer: Revision): Module {
    const { foreign, prototypes } = this.#share(module);
    foreign.whenFinished(() => this.guard.share(prototypes, importer));
    return foreign;
  }

  #share(module: Module): Shared {
    const known = this.#shared.get(module);
    if (known) return known;
    const prototypes: object[] = [];
    const guard = (): Error | undefined => {
      const found = this.guard.privileged(() => {
        const exports = exportsOf(module);
        return this.guard.exports.guard([...exports.values()], exports.get('default'));
      });
      prototypes.push(...found.prototypes);
      const [unguardable] = [...found.unguardable, ...this.#guardClassesBehind(module)];
      return unguardable && refusal(module, unguardable);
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

  /** Importers reach these through the instances that functions return. Gives the prototypes that cannot be guarded. */
  #guardClassesBehind(root: Module): readonly object[] {
    const classes: object[] = [];
    const outlines = new Set([this.#outlineOf(root)]);
    for (const outline of outlines) {
      outline.exposed = true;
      for (const type of outline.classes) classes.push(type);
      outline.classes.clear();
      for (const next of outline.imports) outlines.add(this.#outlineOf(next));
    }
    return this.guard.privileged(() => this.guard.exports.guardClasses(classes)).unguardable;
  }

  #outlineOf(module: Module): Outline {
    let outline = this.#outlines.get(module);
    if (!outline) this.#outlines.set(module, (outline = { classes: new Set(), imports: new Set(), exposed: false }));
    return outline;
  }
}
