import { posix } from 'node:path';
import type { ModuleNamespace } from '../code-loader';
import type { Compiled, Hooks } from '../compile/compiled';
import { ABSENT, Cell, emptyNamespace, fillNamespace, hooksOf, type Module, type ModuleSite } from './module';

interface Holder {
  exports: unknown;
}

/** A module that is one value: CommonJS, JSON or a built-in. Importers get it as `default`, and its properties by name. */
export class ValueModule implements Module {
  finished = false;
  #holder: Holder | undefined;
  #namespace: ModuleNamespace | undefined;
  readonly #cells = new Map<string, Cell>();
  readonly #waiting: (() => void)[] = [];

  constructor(
    readonly label: string,
    private readonly fill: (holder: Holder) => void,
  ) {}

  static of(label: string, make: () => unknown): ValueModule {
    return new ValueModule(label, (holder) => (holder.exports = make()));
  }

  namespace(): ModuleNamespace {
    return (this.#namespace ??= this.finished ? fillNamespace(emptyNamespace(this), this) : emptyNamespace(this));
  }

  cells(name: string): Cell[] {
    const cell = this.#cells.get(name) ?? new Cell(() => this.#read(name));
    if (this.finished) cell.changed(true);
    else this.#cells.set(name, cell);
    return [cell];
  }

  names(): string[] {
    return this.finished ? ['default', ...Object.keys(Object(this.#holder?.exports))] : [];
  }

  run(): void {
    if (this.#holder) return;
    try {
      this.fill((this.#holder = { exports: {} }));
    } catch (error) {
      // As in Node, a later `require` tries again.
      this.#holder = undefined;
      throw error;
    }
    this.finished = true;
    if (this.#namespace) fillNamespace(this.#namespace, this);
    for (const cell of this.#cells.values()) cell.changed(true);
    this.#cells.clear();
    for (const listener of this.#waiting.splice(0)) listener();
  }

  whenFinished(listener: () => void): void {
    if (this.finished) listener();
    else this.#waiting.push(listener);
  }

  required(): unknown {
    this.run();
    return this.#holder?.exports;
  }

  #read(name: string): unknown {
    if (!this.#holder) return ABSENT;
    if (name === 'default') return this.#holder.exports;
    const exports = Object(this.#holder.exports) as Record<string, unknown>;
    return Object.hasOwn(exports, name) || (name in exports && !(name in Function.prototype)) ? exports[name] : ABSENT;
  }
}

export function makeRequire(site: Pick<ModuleSite, 'resolve'>): (specifier: unknown) => unknown {
  return Object.assign((specifier: unknown) => site.resolve(`${specifier}`, 'require').required(), {
    // What comes back can be given to `require`, from the same module.
    resolve: (specifier: unknown) => (site.resolve(`${specifier}`, 'require'), `${specifier}`),
    cache: {},
  });
}

export function commonJsModule(site: ModuleSite, compiled: Compiled): ValueModule {
  return new ValueModule(site.label, (holder) => {
    const { filename } = site;
    const [require, path] = [makeRequire(site), posix.dirname(filename)];
    const module = Object.assign(holder, { id: filename, filename, path, require, loaded: false, children: [] });
    const wrapper = site.evaluate(compiled) as (hooks: Hooks) => () => void;
    const args = [module.exports, require, module, filename, path];
    site.initialize(() => Reflect.apply(wrapper(hooksOf(site)), module.exports, args));
    Reflect.set(module, 'loaded', true);
  });
}
