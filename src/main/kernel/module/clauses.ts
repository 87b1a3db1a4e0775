import { IllegalArgumentException } from '../../../api';

/** One comma-separated part of an OSGi header (Core 1.3.2): `path;path;directive:=value;attribute:Type=value`. */
export interface Clause {
  readonly paths: readonly string[];
  readonly directives: Readonly<Record<string, string>>;
  readonly attributes: Readonly<Record<string, string>>;
  /** The declared types of those attributes that have one. */
  readonly types: Readonly<Record<string, string>>;
  /** The parameters that were given more than once. The last value stands. */
  readonly repeated: readonly string[];
}

const REMEDY = 'Separate clauses with commas and parameters with semicolons, and quote a value that holds either.';

class Scanner {
  at = 0;

  constructor(readonly text: string) {}

  /** Skips white space and returns the next character without taking it. */
  peek(): string | undefined {
    while (this.text.charCodeAt(this.at) <= 32) this.at++;
    return this.text[this.at];
  }

  /** A quoted string, or the trimmed text before one of `stops`. A list keeps its escapes for a second reading. */
  token(stops: string, keepEscapes = false): string {
    const { text } = this;
    if (this.peek() !== '"') {
      const start = this.at;
      while (this.at < text.length && !stops.includes(text.charAt(this.at))) this.at++;
      return text.slice(start, this.at).trimEnd();
    }
    const start = ++this.at;
    while (this.at < text.length && text[this.at] !== '"') this.at += text[this.at] === '\\' ? 2 : 1;
    if (this.at >= text.length) this.fail('a quote is not closed', start - 1);
    const raw = text.slice(start, this.at++);
    return keepEscapes || !raw.includes('\\') ? raw : raw.replace(/\\(.)/gs, '$1');
  }

  fail(problem: string, at = this.at): never {
    const near = this.text.slice(Math.max(0, at - 40), at + 20);
    throw new IllegalArgumentException(`${problem} near "${near}".`, { remedy: REMEDY });
  }
}

/** A record whose keys come from a file: `__proto__` and `constructor` are names like any other. */
export const emptyRecord = <T>(): Record<string, T> => Object.create(null) as Record<string, T>;

function readClause(scanner: Scanner): Clause {
  const paths: string[] = [];
  const directives = emptyRecord<string>();
  const attributes = emptyRecord<string>();
  const types = emptyRecord<string>();
  const repeated: string[] = [];
  for (;;) {
    const name = scanner.token(';,=:');
    if (name === '') scanner.fail('a name is missing');
    const sign = scanner.peek();
    if (sign === '=' || sign === ':') {
      if (paths.length === 0) scanner.fail(`the parameter ${name} comes before any name`);
      const directive = scanner.text.startsWith(':=', scanner.at);
      scanner.at += directive ? 2 : 1;
      if (sign === ':' && !directive) {
        types[name] = scanner.token(';,=');
        if (scanner.peek() !== '=') scanner.fail(`${name} has no value`);
        scanner.at++;
      }
      const quoted = scanner.peek() === '"';
      const value = scanner.token(';,', !directive && /^list/i.test(types[name] ?? ''));
      if (value === '' && !quoted) scanner.fail(`${name} has no value`);
      const target = directive ? directives : attributes;
      if (name in target) repeated.push(name);
      target[name] = value;
    } else {
      if (Object.keys(directives).length + Object.keys(attributes).length > 0) {
        scanner.fail(`the name ${name} follows a parameter`);
      }
      paths.push(name);
    }
    if (scanner.peek() !== ';') return { paths, directives, attributes, types, repeated };
    scanner.at++;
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

/** The items of a comma-separated value, such as that of `uses`. */
export function splitList(text: string | undefined): string[] {
  if (text === undefined) return [];
  return text
    .split(',')
    .map((item) => item.trim())
    .filter((item) => item !== '');
}

/** Quotes any text as a parameter's value. */
export function quote(value: string): string {
  return `"${value.replace(/["\\]/g, '\\$&')}"`;
}
