import { types } from 'node:util';
import { ModuleNotFoundException } from '../../../api';
import type { Revision } from '../module/revision';
import { guardedInPlace } from '../security/crossing';
import { ownReflection } from '../security/exports/own-reflection';
import { forReading } from '../security/exports/reflection';
import { views } from '../security/view';
import type { Guard } from './code-loader';
import type { GuardHooks } from './compile/compiled';
import { ForeignModule, type Gate } from './modules/foreign-module';
import { exportsOf, type Module, moduleOf } from './modules/module';

interface Shared {
  readonly gate: Gate;
  readonly prototypes: object[];
  /** Each importer has its own, since a namespace is open to changes until its module has finished. */
  readonly foreign: WeakMap<object, Module>;
}

const refuseWrite = (): never => {
  throw new TypeError('Cannot change an export, which other bundles may share.');
};
const REFUSING = new Proxy(Object.freeze({}), { set: refuseWrite, deleteProperty: refuseWrite });

function refusal({ label }: Module, prototype: object): Error {
  const refuse = (cause: string, remedy: string): Error =>
    new ModuleNotFoundException(`${label} cannot be shared: ${cause} that every importer could change.`, { remedy });
  if (types.isProxy(prototype))
    return refuse('an object of its bundle inherits from a proxy', 'Wrap the object in the proxy instead.');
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
  /** For the sandbox's own modules. Given a forged `this`, its EventEmitter would set any key on any export. */
  readonly builtInHooks: GuardHooks;
  readonly #shared = new Map<Module, Shared>();
  /** Those that modules made while they loaded, and that are not guarded yet. Instances lead importers to them. */
  readonly #classes = new Set<object>();
  /** How many top levels are running, and how many modules that importers have asked for. */
  readonly #running = { modules: 0, imports: 0 };
  #isExposed = false;
  /** Any later export might lead to it too. */
  #unguardable: object | undefined;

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
      c: (value) => (typeof value === 'function' && this.#running.modules > 0 && this.#classes.add(value), value),
      outline: (declared) => declared.forEach((each) => exports.foresee(each)),
    };
    const isShared = (value: object): boolean => guardedInPlace.has(value) || views.get(value)?.role === 'part';
    this.builtInHooks = {
      ...this.hooks,
      k: (value) => (!ArrayBuffer.isView(value) && isShared(value as object) ? REFUSING : value),
    };
  }

  /** Runs a module's top level. */
  load(module: Module, body: () => void): void {
    this.#during('modules', () => this.guard.privileged(body));
    if (!this.#isExposed || this.#running.modules + this.#running.imports > 0) return;
    const unguardable = this.#guardClasses();
    if (unguardable) throw refusal(module, unguardable);
  }

  export(module: Module, importer: Revision): Module {
    const { prototypes } = this.#share(module);
    // A module that never finishes must not keep its importers.
    const weak = new WeakRef(importer);
    module.whenFinished(() => {
      const revision = weak.deref();
      if (revision) this.guard.share(prototypes, revision);
    });
    return this.#foreign(module, importer);
  }

  #during(kind: 'modules' | 'imports', work: () => void): void {
    this.#running[kind]++;
    try {
      work();
    } finally {
      this.#running[kind]--;
    }
  }

  #foreign(module: Module, holder: object): Module {
    const { gate, foreign } = this.#share(module);
    const own = foreign.get(holder) ?? new ForeignModule(module, gate);
    foreign.set(holder, own);
    return own;
  }

  #share(module: Module): Shared {
    const known = this.#shared.get(module);
    if (known) return known;
    let outcome: { readonly unguardable: object | undefined } | undefined;
    const gate: Gate = {
      run: () => {
        this.#during('imports', () => module.run());
        if (outcome?.unguardable) throw refusal(module, outcome.unguardable);
      },
      isOpen: () => outcome !== undefined && !outcome.unguardable,
      seen: (value) => this.#seen(value),
    };
    const shared: Shared = { gate, prototypes: [], foreign: new WeakMap() };
    this.#shared.set(module, shared);
    module.whenFinished(() => {
      const found = this.guard.privileged(() => {
        const exports = exportsOf(module);
        return this.guard.exports.guard([...exports.values()], exports.get('default'));
      });
      shared.prototypes.push(...found.prototypes);
      this.#isExposed = true;
      const behind = this.#guardClasses();
      outcome = { unguardable: (this.#unguardable ??= found.unguardable[0] ?? behind) };
    });
    return shared;
  }

  #seen(value: unknown): unknown {
    const module = moduleOf(value);
    if (!module) return this.guard.exports.seen(value);
    return module.original ? value : this.#foreign(module, this).namespace();
  }

  /** Gives a prototype that cannot be guarded, if there is one. */
  #guardClasses(): object | undefined {
    const classes = [...this.#classes];
    this.#classes.clear();
    return this.guard.privileged(() => this.guard.exports.guardClasses(classes)).unguardable[0];
  }
}
