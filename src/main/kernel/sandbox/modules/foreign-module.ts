import type { ModuleNamespace } from '../code-loader';
import { EsModule, requiredOf } from './es-module';
import { ABSENT, Cell, emptyNamespace, fillNamespace, type Module } from './module';

/** A module as other bundles have it: with what stands in for each value that they must not change. */
export class ForeignModule implements Module {
  readonly label: string;
  /** Until then only a bundle that this one imports can be running, in a cycle. */
  finished = false;
  readonly #cells = new WeakMap<Cell, { readonly cell: Cell; readonly watcher: () => void }>();
  readonly #waiting: (() => void)[] = [];
  #namespace: ModuleNamespace | undefined;
  #required: object | undefined;
  /** Why the guard would not let it out. */
  #refusal: Error | undefined;

  /** `seen` is used once `guard` has run. */
  constructor(
    readonly original: Module,
    guard: () => Error | undefined,
    private readonly seen: (value: unknown) => unknown,
  ) {
    this.label = original.label;
    original.whenFinished(() => {
      this.#refusal = guard();
      this.finished = true;
      if (this.#namespace) fillNamespace(this.#namespace, this);
      for (const listener of this.#waiting.splice(0)) listener();
    });
  }

  namespace(): ModuleNamespace {
    if (!this.#namespace) fillNamespace((this.#namespace = emptyNamespace(this)), this);
    return this.#namespace;
  }

  cells(name: string, seen?: Set<object>): Cell[] {
    return this.original.cells(name, seen).map((inner) => this.#cellFor(inner));
  }

  names(seen?: Set<object>): string[] {
    return this.original.names(seen);
  }

  run(): void {
    this.original.run();
    if (this.#refusal) throw this.#refusal;
  }

  whenFinished(listener: () => void): void {
    if (this.finished) listener();
    else this.#waiting.push(listener);
  }

  required(): unknown {
    this.run();
    const value = this.original.required();
    if (!(this.original instanceof EsModule)) return this.#outside(value);
    return this.finished ? (this.#required ??= requiredOf(this.namespace())) : this.namespace();
  }

  #outside(value: unknown): unknown {
    if (this.#refusal) return ABSENT;
    return this.finished && value !== ABSENT ? this.seen(value) : value;
  }

  #cellFor(inner: Cell): Cell {
    const known = this.#cells.get(inner);
    if (known) return known.cell;
    const cell = new Cell(() => this.#outside(inner.read()));
    const watcher = (): void => cell.changed();
    this.#cells.set(inner, { cell, watcher });
    inner.watch(watcher);
    if (!this.finished) this.#waiting.push(watcher);
    return cell;
  }
}
