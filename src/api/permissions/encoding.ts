import { refuse, requireString, shown } from './arguments';

/** Java's white space, which leaves out the no-break spaces. */
// eslint-disable-next-line no-control-regex
const SPACE = /[\t-\r\x1c-\x20\u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000]/;
const UNESCAPED: Readonly<Record<string, string>> = { '"': '"', '\\': '\\', r: '\r', n: '\n' };

export function quote(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&').replaceAll('\r', '\\r').replaceAll('\n', '\\n')}"`;
}

/** Refuses a type that its encoding could not hold. */
export function requireType(value: unknown, closer: string): string {
  const type = requireString(value, 'The type');
  if (type === '' || type.startsWith('"') || type.includes(closer) || SPACE.test(type)) {
    refuse(`${shown(type)} is not the name of a type.`, 'Give a full class name, such as java.io.FilePermission.');
  }
  return type;
}

/** Reads the tokens of encoded permissions, conditions and rows. Policy files extend it with comments. */
export class Scanner {
  at = 0;
  readonly text: string;

  constructor(text: string) {
    this.text = requireString(text, 'The encoded form');
  }

  /** The next character, or '' at the end. */
  get next(): string {
    return this.text.charAt(this.at);
  }

  protected isSpace(character: string): boolean {
    return SPACE.test(character);
  }

  /** Whether there was any space to skip. */
  skipSpace(): boolean {
    const start = this.at;
    while (this.isSpace(this.next)) this.at++;
    return this.at > start;
  }

  /** Skips what may stand between the parts of a row, and gives the next character. */
  skipGap(): string {
    this.skipSpace();
    return this.next;
  }

  expect(character: string, remedy: string): void {
    this.skipSpace();
    if (this.next !== character) this.unexpected(character, remedy);
    this.at++;
  }

  type(closer: string, remedy: string): string {
    this.skipSpace();
    const start = this.at;
    if (this.next === '"') this.unexpected('a type without quotes', remedy);
    while (this.next !== '' && this.next !== closer && !this.isSpace(this.next)) this.at++;
    return this.at > start ? this.text.slice(start, this.at) : this.unexpected('a type', remedy);
  }

  /** An unknown escape keeps its backslash. */
  quoted(): string {
    const start = this.at;
    for (this.at++; this.next !== '"'; this.at += this.next === '\\' ? 2 : 1) {
      if (this.endsString(this.next)) {
        this.at = start;
        this.fail('a quote is never closed', 'Close it with ". Inside quotes, write \\" for " and \\\\ for \\.');
      }
    }
    return this.text
      .slice(start + 1, this.at++)
      .replace(/\\(.)/gs, (escape, character: string) => UNESCAPED[character] ?? escape);
  }

  protected endsString(character: string): boolean {
    return character === '';
  }

  /** Reads one thing that must fill the text. */
  whole<T>(read: (scanner: Scanner) => T): T {
    const value = read(this);
    if (this.skipGap() !== '') this.unexpected('nothing more', 'Remove what follows.');
    return value;
  }

  unexpected(wanted: string, remedy: string): never {
    const rest = /^.*/.exec(this.text.slice(this.at, this.at + 24))?.[0] ?? '';
    this.fail(`expected ${wanted} but found ${this.next === '' ? 'the end' : shown(rest)}`, remedy);
  }

  fail(problem: string, remedy: string): never {
    refuse(`Cannot read ${shown(this.text)}: ${problem} at character ${this.at + 1}.`, remedy);
  }
}
