import { posix } from 'node:path';
import type { ModuleNamespace } from '../code-loader';
import type { Compiled, Hooks, ImportedName, Linkage } from '../compile/compiled';
import {
  ABSENT,
  Cell,
  emptyNamespace,
  fillNamespace,
  firstValue,
  hooksOf,
  type Module,
  type ModuleSite,
  valueOf,
} from './module';

type Accessors = [getters: (() => unknown)[], setters: ((value: unknown) => void)[]];
type Body = Generator<Accessors, void>;

function variableCell(getter: () => unknown): Cell {
  return new Cell(() => {
    try {
      return getter();
    } catch {
      // Its declaration has not run yet.
      return undefined;
    }
  });
}

/** As in Node, `__esModule` tells transpiled code that `default` is a real default export. */
export function requiredOf(namespace: ModuleNamespace): object {
  if (!('default' in namespace)) return namespace;
  const members = { __esModule: { value: true }, ...Object.getOwnPropertyDescriptors(namespace) };
  return Object.freeze(Object.create(null, members) as object);
}

export class EsModule implements Module {
  #state: 'new' | 'linked' | 'running' | 'finished' | { readonly error: unknown } = 'new';
  #dependencies: Module[] = [];
  #body: Body | undefined;
  #variables: Cell[] = [];
  #setters: Accessors[1] = [];
  /** Each brings one import up to date. Cells hold them weakly, so they are kept here. */
  #updaters: (() => void)[] = [];
  #namespace: ModuleNamespace | undefined;
  #required: object | undefined;
  readonly #exports: ReadonlyMap<string, number | ImportedName>;
  readonly #waiting: (() => void)[] = [];
  readonly label: string;

  constructor(
    private readonly site: ModuleSite,
    private readonly compiled: Compiled,
    private readonly linkage: Linkage,
  ) {
    this.label = site.label;
    this.#exports = new Map<string, number | ImportedName>([...linkage.exports, ...linkage.reexports]);
  }

  get finished(): boolean {
    return this.#state === 'finished';
  }

  namespace(): ModuleNamespace {
    if (!this.#namespace) fillNamespace((this.#namespace = emptyNamespace(this)), this);
    return this.#namespace;
  }

  cells(name: string, seen = new Set<object>()): Cell[] {
    const own = this.#exports.get(name);
    if (typeof own === 'number') return this.#variables.slice(own, own + 1);
    if (seen.has(own ?? this)) return [];
    if (own) return this.#cellsOf(own, new Set([...seen].filter((step) => !(step instanceof EsModule))).add(own));
    seen.add(this);
    return name === 'default' ? [] : this.#stars().flatMap((module) => module.cells(name, seen));
  }

  names(seen = new Set<object>()): string[] {
    if (seen.has(this)) return [];
    seen.add(this);
    const starred = this.#stars().flatMap((module) => module.names(seen));
    return [...this.#exports.keys(), ...starred.filter((name) => name !== 'default')];
  }

  run(): void {
    if (this.#state === 'new') this.#link();
    if (typeof this.#state === 'object') throw this.#state.error;
    if (this.#state !== 'linked') return;
    this.#state = 'running';
    try {
      for (const dependency of this.#dependencies) dependency.run();
      for (const imported of this.linkage.imports) this.#check(imported);
      for (const [, imported] of this.linkage.reexports) this.#check(imported);
      this.site.initialize(() => this.#body?.next());
    } catch (error) {
      this.#state = { error };
      throw error;
    }
    this.#state = 'finished';
    this.#variables.forEach((cell, index) => cell.changed(!this.linkage.mutable.includes(index)));
    if (this.#namespace) fillNamespace(this.#namespace, this);
    for (const listener of this.#waiting.splice(0)) listener();
  }

  whenFinished(listener: () => void): void {
    if (this.finished) listener();
    else this.#waiting.push(listener);
  }

  required(): unknown {
    this.run();
    return this.finished ? (this.#required ??= requiredOf(this.namespace())) : this.namespace();
  }

  /** Finds and compiles the whole graph first, so that a failure there leaves nothing half linked. */
  #link(): void {
    const graph = new Set<EsModule>([this]);
    for (const module of graph) {
      module.#dependencies = module.linkage.requests.map((specifier) => module.site.resolve(specifier, 'import'));
      for (const next of module.#dependencies.map((dependency) => dependency.original ?? dependency))
        if (next instanceof EsModule && next.#state === 'new') graph.add(next);
    }
    for (const module of graph) module.#instantiate();
    for (const module of graph) module.#bind();
  }

  #instantiate(): void {
    const { site } = this;
    const { url, filename } = site;
    const hooks: Hooks = {
      ...hooksOf(site),
      meta: { __proto__: null, url, filename, dirname: posix.dirname(filename) },
      set: (value, ...variables) => {
        for (const index of variables) this.#variables[index]?.changed();
        return value;
      },
    };
    const body = (site.evaluate(this.compiled) as (hooks: Hooks) => Body)(hooks);
    const [getters, setters] = body.next().value as Accessors;
    [this.#body, this.#variables, this.#setters] = [body, getters.map(variableCell), setters];
  }

  #bind(): void {
    this.#state = 'linked';
    this.#updaters = this.linkage.imports.map((imported, index) => {
      const [cells, set] = [this.#cellsOf(imported), this.#setters[index]];
      const update = (): void => set?.(valueOf(cells));
      for (const cell of cells) cell.watch(update);
      return update;
    });
    for (const update of this.#updaters) update();
  }

  #stars(): Module[] {
    return this.linkage.stars.flatMap((request) => this.#dependencies[request] ?? []);
  }

  #cellsOf({ request, name }: ImportedName, seen?: Set<object>): Cell[] {
    const module = this.#dependencies[request];
    if (!module) return [];
    return name === null ? [new Cell(() => module.namespace())] : module.cells(name, seen);
  }

  #check(imported: ImportedName): void {
    const module = this.#dependencies[imported.request];
    const cells = this.#cellsOf(imported);
    if (cells.length > 0 && (!module?.finished || firstValue(cells) !== ABSENT)) return;
    throw new SyntaxError(`${this.label} imports "${imported.name}" from ${module?.label}, which has no such export.`);
  }
}
