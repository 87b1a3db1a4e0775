/** A name that a module takes from another. `request` indexes `requests`, and a null name is the whole namespace. */
export interface ImportedName {
  readonly request: number;
  readonly name: string | null;
}

/** How an ES module connects to others. */
export interface Linkage {
  /** The specifiers that it imports, in order. */
  readonly requests: string[];
  /** In the order of the code's setters. */
  readonly imports: ImportedName[];
  /** Each export, and the index of its variable among the code's getters. */
  readonly exports: [string, number][];
  /** The variables that some statement assigns to. */
  readonly mutable: number[];
  readonly reexports: [string, ImportedName][];
  /** The requests of `export *`. */
  readonly stars: number[];
}

/** By line, pairs of a column in the source and the number of characters that the code has gained before it. */
export type Shifts = Readonly<Record<number, readonly number[]>>;

/** A module as a script that SES accepts, in plain data for the cache. Line n of the source is line n + 1 of `code`. */
export interface Compiled {
  readonly code: string;
  /** A CommonJS module has none. */
  readonly linkage?: Linkage;
  readonly sloppy: boolean;
  readonly sourceMapUrl?: string;
  readonly shifts: Shifts;
}

/** A value of a module's top level that will be written to. */
export interface Declared {
  readonly value: unknown;
  /** Whether an imported function made it, which may go on writing to it. */
  readonly made?: boolean;
}

/** What compiled code calls for the guard of exports. */
export interface GuardHooks {
  /** What takes a write of a property that the source names. */
  w(value: unknown): unknown;
  /** The same for a computed key. */
  k(value: unknown): unknown;
  /** What stands for `Object` or `Reflect`. */
  o(value: unknown): unknown;
  /** What is spread. */
  r(value: unknown): unknown;
  /** Notes what may be a class, and passes it on. */
  c(value: unknown): unknown;
  outline(declared: readonly Declared[]): void;
}

/** What compiled code calls. */
export interface Hooks extends GuardHooks {
  /** `import()` */
  im(specifier: unknown): Promise<unknown>;
  /** `import.meta` */
  meta?: object;
  /** Announces that exported variables changed, and passes `value` on. */
  set?<T>(value: T, ...variables: number[]): T;
  /** The strings of the tagged template at an offset. */
  strings(offset: number, cooked: (string | null)[], raw: string[]): object;
}
