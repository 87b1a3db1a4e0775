import { IllegalArgumentException } from '../../../api';

/** One comma-separated part of an OSGi header (Core 1.3.2): `path;path;directive:=value;attribute:Type=value`. */
export interface Clause {
  readonly paths: readonly string[];
  readonly directives: Readonly<Record<string, string>>;
  readonly attributes: Readonly<Record<string, string>>;
  /** The declared types of those attributes that have one. */
  readonly types: Readonly<Record<string, string>>;
  /** The values that were overruled: of a parameter given more than once, the last value stands. */
  readonly repeated: readonly Repeat[];
}

interface Repeat {
  readonly name: string;
  readonly earlier: string;
}

const REMEDY = 'Separate clauses with commas and parameters with semicolons, and quote a value that holds either.';

/** Names and parameters, where a parameter counts for each name that shares it. Large real headers have some thousands. */
const MAX_HEADER_PARTS = 200_000;
/** Characters of parameters, counted in the same way, since each name gets its own reading of them. */
const MAX_PARAMETER_TEXT = 4_000_000;

/** Sticky patterns scan in native code, which matters while this module is still interpreted. */
const PLAIN_VALUE = /[^;,]*/y;
const PLAIN_NAME = /[^;,=:]*/y;
const TYPE = /[^;,=]*/y;
const UP_TO_QUOTE_OR_ESCAPE = /[^"\\]*/y;
/** What may lack its closing quote at the end of a header, since it cannot hide a further clause. */
const ONE_VALUE = /^(?:[^;,\\]*|[[(][\w. -]+,[\w. -]+[\])])$/;

class Scanner {
  at = 0;
  /** In the clauses that are complete. */
  parts = 0;
  parameterText = 0;

  constructor(readonly text: string) {}

  /** Skips white space and returns the next character without taking it. */
  peek(): string | undefined {
    const { text } = this;
    while (this.at < text.length && text.charCodeAt(this.at) <= 32) this.at++;
    return this.at < text.length ? text[this.at] : undefined;
  }

  /** A quoted string, or the trimmed text that `plain` matches. A list keeps its escapes for a second reading. */
  token(plain: RegExp, keepEscapes = false): string {
    if (this.peek() === '"') return this.#quoted(keepEscapes);
    const start = this.at;
    this.#skip(plain);
    return this.text.slice(start, this.at).trimEnd();
  }

  fail(problem: string, remedy = REMEDY): never {
    const near = this.text.slice(Math.max(0, this.at - 40), this.at + 20);
    throw new IllegalArgumentException(`${problem} near "${near}".`, { remedy });
  }

  #quoted(keepEscapes: boolean): string {
    const { text } = this;
    const start = ++this.at;
    let escaped = false;
    for (this.#skip(UP_TO_QUOTE_OR_ESCAPE); text[this.at] === '\\'; this.#skip(UP_TO_QUOTE_OR_ESCAPE)) {
      escaped = true;
      this.at = Math.min(this.at + 2, text.length);
    }
    const raw = text.slice(start, this.at);
    if (this.at < text.length) {
      this.at++;
    } else if (!ONE_VALUE.test(raw)) {
      this.at = start;
      this.fail('a quote is not closed', 'Add the closing quote.');
    }
    return escaped && !keepEscapes ? raw.replace(/\\(.)/gs, '$1') : raw;
  }

  #skip(pattern: RegExp): void {
    pattern.lastIndex = this.at;
    pattern.test(this.text);
    this.at = pattern.lastIndex;
  }
}

/** Inherits nothing, yet unlike `Object.create(null)` its heirs keep V8's fast layout. */
const NOTHING = Object.freeze(Object.create(null)) as object;

/** A record whose keys come from a file: `__proto__` and `constructor` are names like any other. */
export const emptyRecord = <T>(): Record<string, T> => Object.create(NOTHING) as Record<string, T>;

interface Draft extends Clause {
  readonly paths: string[];
  readonly directives: Record<string, string>;
  readonly attributes: Record<string, string>;
  readonly types: Record<string, string>;
  readonly repeated: Repeat[];
}

function readName(scanner: Scanner, plain: RegExp): string {
  const name = scanner.token(plain);
  return name === '' ? scanner.fail('a name is missing', 'Remove the stray comma or semicolon.') : name;
}

function readValue(scanner: Scanner, clause: Draft, target: Record<string, string>, name: string, type?: string): void {
  const quoted = scanner.peek() === '"';
  const value = scanner.token(PLAIN_VALUE, type !== undefined && /^list/i.test(type));
  if (value === '' && !quoted) scanner.fail(`${name} has no value`, 'Give it a value, or remove it.');
  const earlier = target[name];
  if (earlier !== undefined) clause.repeated.push({ name, earlier });
  target[name] = value;
  if (type !== undefined) clause.types[name] = type;
}

/** Reads what follows a semicolon. Returns it if it is a further path and no parameter. */
function readPart(scanner: Scanner, clause: Draft): string | undefined {
  const name = readName(scanner, PLAIN_NAME);
  let type: string | undefined;
  if (scanner.peek() === ':') {
    if (scanner.text[++scanner.at] === '=') {
      scanner.at++;
      return void readValue(scanner, clause, clause.directives, name);
    }
    type = scanner.token(TYPE);
    if (type === '') scanner.fail(`the colon after ${name} is followed by nothing`, 'Write := without a space.');
  }
  if (scanner.peek() !== '=') return type === undefined ? name : `${name}:${type}`;
  scanner.at++;
  return void readValue(scanner, clause, clause.attributes, name, type);
}

function readClause(scanner: Scanner): Clause {
  const clause: Draft = {
    paths: [readName(scanner, PLAIN_VALUE)],
    directives: emptyRecord(),
    attributes: emptyRecord(),
    types: emptyRecord(),
    repeated: [],
  };
  let parameters = 0;
  let namesEnd = scanner.at;
  for (;;) {
    const parts = scanner.parts + clause.paths.length * (1 + parameters);
    if (parts > MAX_HEADER_PARTS) {
      scanner.fail(`it passes the limit of ${MAX_HEADER_PARTS} names and parameters`, 'Split the bundle.');
    }
    const parameterText = scanner.parameterText + clause.paths.length * (scanner.at - namesEnd);
    if (parameterText > MAX_PARAMETER_TEXT) {
      scanner.fail(`its parameters pass the limit of ${MAX_PARAMETER_TEXT} characters`, 'Split the bundle.');
    }
    if (scanner.peek() !== ';') {
      scanner.parts = parts;
      scanner.parameterText = parameterText;
      return clause;
    }
    scanner.at++;
    const path = readPart(scanner, clause);
    if (path === undefined) parameters++;
    else if (parameters > 0) scanner.fail(`the name ${path} follows a parameter`);
    else {
      clause.paths.push(path);
      namesEnd = scanner.at;
    }
  }
}

/** Throws IllegalArgumentException, which the caller gives its header's name. */
export function parseClauses(text: string): Clause[] {
  const scanner = new Scanner(text);
  if (scanner.peek() === undefined) return [];
  const clauses = [readClause(scanner)];
  while (scanner.peek() !== undefined) {
    if (scanner.peek() !== ',') scanner.fail('expected a comma or a semicolon');
    scanner.at++;
    clauses.push(readClause(scanner));
  }
  return clauses;
}

export function checkListLength(items: number): void {
  if (items <= MAX_HEADER_PARTS) return;
  throw new IllegalArgumentException(`a list has more than ${MAX_HEADER_PARTS} items.`, { remedy: 'Shorten it.' });
}

/** The items of a comma-separated value, such as that of `uses`. */
export function splitList(text: string | undefined): string[] {
  if (!text) return [];
  const items = text.split(',', MAX_HEADER_PARTS + 1);
  checkListLength(items.length);
  return /^,|\s|,,|,$/.test(text) ? items.map((item) => item.trim()).filter((item) => item !== '') : items;
}

/** Quotes any text as a parameter's value. */
export function quote(value: string): string {
  return `"${value.replace(/["\\]/g, '\\$&')}"`;
}
