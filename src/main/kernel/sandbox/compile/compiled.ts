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

/** A module as a script that SES accepts, in plain data for the cache. Line n of the source is line n + 1 of `code`. */
export interface Compiled {
  readonly code: string;
  /** A CommonJS module has none. */
  readonly linkage?: Linkage;
  readonly sloppy: boolean;
  readonly sourceMapUrl?: string;
}

/** A value of a module's top level that is a class, or that will be written to. */
export interface Declared {
  readonly value: unknown;
  /** Those that functions set on it. Null stands for any. */
  readonly keys?: readonly (string | null)[];
  /** For a class, those that its methods set on instances. */
  readonly fields?: readonly (string | null)[];
  /** Whether an imported function made it, which may go on writing to it. */
  readonly made?: boolean;
}

/** What compiled code calls. The names are short, so that columns stay where the author had them. */
export interface Hooks {
  /** `import()` */
  im(specifier: unknown): Promise<unknown>;
  /** `import.meta` */
  meta?: object;
  /** Announces that exported variables changed, and passes `value` on. */
  set?<T>(value: T, ...variables: number[]): T;
  outline(declared: readonly Declared[]): void;
  /** The strings of the tagged template at an offset. */
  strings(offset: number, cooked: (string | null)[], raw: string[]): object;
}
