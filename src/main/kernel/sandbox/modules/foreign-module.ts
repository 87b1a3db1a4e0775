import { inertError } from '../../security/errors';
import type { ModuleNamespace } from '../code-loader';
import { EsModule, requiredOf } from './es-module';
import { ABSENT, Cell, emptyNamespace, fillNamespace, type Module } from './module';

/** The exporter's side of a shared module. */
export interface Gate {
  /** Runs the module for an importer. It throws if the module has finished and cannot be guarded. */
  run(): void;
  /** Whether the module has finished, and is guarded. */
  isOpen(): boolean;
  seen(value: unknown): unknown;
}

/** A module as one other bundle has it: with what stands in for each value that it must not change. */
export class ForeignModule implements Module {
  readonly label: string;
  finished = false;
  /** Whether its importer runs while it does. Only a bundle that the exporter imports can, and that one is trusted. */
  #inCycle = false;
  readonly #cells = new WeakMap<Cell, { readonly cell: Cell; readonly watcher: () => void }>();
  /** Of the cells that were made before it finished. */
  readonly #watchers: (() => void)[] = [];
  #namespace: ModuleNamespace | undefined;
  #required: object | undefined;

  constructor(
    readonly original: Module,
    private readonly gate: Gate,
  ) {
    this.label = original.label;
    original.whenFinished(() => {
      this.finished = true;
      if (this.#namespace) fillNamespace(this.#namespace, this);
      for (const watcher of this.#watchers.splice(0)) watcher();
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
    try {
      this.gate.run();
    } catch (error) {
      // An ES module keeps its error for the next importer.
      throw this.original instanceof EsModule ? inertError(error) : error;
    }
    if (this.original.finished || this.#inCycle) return;
    this.#inCycle = true;
    for (const watcher of this.#watchers) watcher();
  }

  whenFinished(listener: () => void): void {
    this.original.whenFinished(listener);
  }

  required(): unknown {
    this.run();
    if (!(this.original instanceof EsModule)) return this.#outside(this.original.required());
    return this.finished ? (this.#required ??= requiredOf(this.namespace())) : this.namespace();
  }

  #outside(value: unknown): unknown {
    if (value !== ABSENT && this.gate.isOpen()) return this.gate.seen(value);
    return this.#inCycle && !this.finished ? value : ABSENT;
  }

  #cellFor(inner: Cell): Cell {
    const known = this.#cells.get(inner);
    if (known) return known.cell;
    const cell = new Cell(() => this.#outside(inner.read()));
    const watcher = (): void => cell.changed();
    this.#cells.set(inner, { cell, watcher });
    inner.watch(watcher);
    if (!this.finished) this.#watchers.push(watcher);
    return cell;
  }
}
