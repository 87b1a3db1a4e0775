import type { ModuleNamespace } from '../code-loader';
import type { Compiled, GuardHooks, Hooks } from '../compile/compiled';

export type ImportKind = 'import' | 'require';

/** What a cell gives while it has no value. */
export const ABSENT = Symbol('absent');

/** One exported variable, as its importers see it. */
export class Cell {
  /** Weak, so that a library does not keep every revision that ever imported it. */
  #watchers: WeakRef<() => void>[] | undefined = [];
  #sweepAt = 16;

  constructor(readonly read: () => unknown) {}

  watch(watcher: () => void): void {
    if (!this.#watchers || this.#watchers.push(new WeakRef(watcher)) < this.#sweepAt) return;
    this.#watchers = this.#watchers.filter((weak) => weak.deref());
    this.#sweepAt = this.#watchers.length * 2 + 16;
  }

  /** After the `last` change, watching is free. */
  changed(last = false): void {
    for (const weak of this.#watchers ?? []) weak.deref()?.();
    if (last) this.#watchers = undefined;
  }
}

export interface Module {
  readonly label: string;
  readonly finished: boolean;
  /** What it stands for, if that is another bundle's. */
  readonly original?: Module;
  /** One object for ever, filled and frozen by the time that the module has finished. */
  namespace(): ModuleNamespace;
  /** Where an export may come from. `export *` of CommonJS leaves several candidates until it has run. */
  cells(name: string, seen?: Set<object>): Cell[];
  names(seen?: Set<object>): string[];
  /** Runs it after what it imports, once. In a cycle it returns early. */
  run(): void;
  /** Calls the listener once the module has run, or at once. */
  whenFinished(listener: () => void): void;
  /** What `require` gives. */
  required(): unknown;
}

/** Where a compiled module lives. */
export interface ModuleSite {
  readonly label: string;
  readonly url: string;
  readonly filename: string;
  /** Evaluates the code in the bundle's compartment. */
  evaluate(compiled: Compiled): unknown;
  /** Runs the top level with its own bundle alone on the call chain: the first importer must not decide how it ends. */
  initialize(body: () => void): void;
  resolve(specifier: string, kind: ImportKind): Module;
  readonly hooks: GuardHooks;
}

export function firstValue(cells: readonly Cell[]): unknown {
  for (const cell of cells) {
    const value = cell.read();
    if (value !== ABSENT) return value;
  }
  return ABSENT;
}

export function valueOf(cells: readonly Cell[]): unknown {
  const value = firstValue(cells);
  return value === ABSENT ? undefined : value;
}

const namespaces = new WeakMap<object, Module>();

export function emptyNamespace(module: Module): ModuleNamespace {
  const namespace = Object.create(null, { [Symbol.toStringTag]: { value: 'Module' } }) as ModuleNamespace;
  namespaces.set(namespace, module);
  return namespace;
}

/** The module whose namespace the value is. */
export const moduleOf = (value: unknown): Module | undefined => namespaces.get(value as object);

export function fillNamespace(namespace: ModuleNamespace, module: Module): ModuleNamespace {
  for (const name of module.names().sort()) {
    if (Object.hasOwn(namespace, name)) continue;
    const cells = module.cells(name);
    Object.defineProperty(namespace, name, { enumerable: true, get: Object.freeze(() => valueOf(cells)) });
  }
  return module.finished ? Object.freeze(namespace) : namespace;
}

export function namespaceAfterRun(module: Module): ModuleNamespace {
  module.run();
  return module.namespace();
}

/** The values of a finished module, less those whose getters throw. */
export function exportsOf(module: Module): Map<string, unknown> {
  const values = new Map<string, unknown>();
  for (const name of module.names()) {
    try {
      values.set(name, valueOf(module.cells(name)));
    } catch {
      // Its importers will hear of that.
    }
  }
  return values;
}

/** The hooks that both kinds of module have. */
export function hooksOf(site: ModuleSite): Hooks {
  const templates = new Map<number, object>();
  return {
    ...site.hooks,
    im: (specifier) => Promise.resolve().then(() => namespaceAfterRun(site.resolve(`${specifier}`, 'import'))),
    strings(offset, cooked, raw) {
      const strings = cooked.map((text) => text ?? undefined);
      const template = templates.get(offset) ?? Object.defineProperty(strings, 'raw', { value: Object.freeze(raw) });
      templates.set(offset, Object.freeze(template));
      return template;
    },
  };
}
