import { InvalidSyntaxException } from './errors';

export type Comparison = '=' | '~=' | '>=' | '<=';

/** A parsed filter. Nodes are frozen. */
export type FilterNode =
  | { readonly op: '&' | '|'; readonly operands: readonly FilterNode[] }
  | { readonly op: '!'; readonly operand: FilterNode }
  | { readonly op: 'present'; readonly attribute: string }
  /** `parts` are the pieces between the wildcards, so there are at least two. */
  | { readonly op: 'substring'; readonly attribute: string; readonly parts: readonly string[] }
  | { readonly op: Comparison; readonly attribute: string; readonly value: string };

/** Deeper than any real filter, and far from the end of the call stack. */
export const MAX_FILTER_DEPTH = 256;
/** Room to list some fifty thousand service ids. */
export const MAX_FILTER_LENGTH = 1_000_000;

const SPACE = /\s/;

const unescape = (text: string): string => (text.includes('\\') ? text.replace(/\\(.)/gs, '$1') : text);

/** Reads the filter grammar of Core 3.2.7. */
class Parser {
  #at = 0;

  constructor(private readonly text: string) {}

  whole(): FilterNode {
    if (this.text.length > MAX_FILTER_LENGTH) {
      this.#at = MAX_FILTER_LENGTH;
      this.#fail(`it passes the limit of ${MAX_FILTER_LENGTH} characters`);
    }
    const node = this.#filter(1);
    if (this.#at < this.text.length) this.#fail('text follows the closing parenthesis');
    return node;
  }

  #filter(depth: number): FilterNode {
    if (depth > MAX_FILTER_DEPTH) this.#fail(`it is nested more than ${MAX_FILTER_DEPTH} deep`);
    this.#expect('(');
    const node = this.#composite(depth) ?? this.#item();
    this.#expect(')');
    this.#skipSpace();
    return Object.freeze(node);
  }

  #composite(depth: number): FilterNode | undefined {
    const op = this.#skipSpace();
    if (op !== '&' && op !== '|' && op !== '!') return undefined;
    const start = this.#at++;
    if (this.#skipSpace() !== '(') {
      // An attribute's name may begin with one of these signs.
      this.#at = start;
      return undefined;
    }
    if (op === '!') return { op, operand: this.#filter(depth + 1) };
    const operands: FilterNode[] = [];
    while (this.text[this.#at] === '(') operands.push(this.#filter(depth + 1));
    return { op, operands: Object.freeze(operands) };
  }

  #item(): FilterNode {
    const start = this.#at;
    while (this.#at < this.text.length && !'~<>=()'.includes(this.text.charAt(this.#at))) this.#at++;
    const attribute = this.text.slice(start, this.#at).trim();
    if (attribute === '') this.#fail('an attribute name is missing');

    const op = (['=', '~=', '>=', '<='] as const).find((sign) => this.text.startsWith(sign, this.#at));
    if (!op) this.#fail('expected =, ~=, >= or <=');
    this.#at += op.length;

    const valueStart = this.#at;
    const parts = this.#value(op === '=');
    if (parts.length > 1) {
      const present = this.text.slice(valueStart, this.#at).trimEnd() === '*';
      return present ? { op: 'present', attribute } : { op: 'substring', attribute, parts: Object.freeze(parts) };
    }
    const value = parts.join('');
    if (value === '' && op !== '=') this.#fail('a value is missing');
    return { op, attribute, value };
  }

  #value(wildcards: boolean): string[] {
    const parts: string[] = [];
    let start = this.#at;
    for (; this.text[this.#at] !== ')'; this.#at++) {
      const character = this.text[this.#at];
      if (character === undefined) this.#fail('expected )');
      if (character === '(') this.#fail('a value holds an unescaped (');
      if (character === '\\') this.#at++;
      else if (character === '*' && wildcards) {
        parts.push(unescape(this.text.slice(start, this.#at)));
        start = this.#at + 1;
      }
    }
    parts.push(unescape(this.text.slice(start, this.#at)));
    return parts;
  }

  #skipSpace(): string | undefined {
    while (SPACE.test(this.text.charAt(this.#at))) this.#at++;
    return this.text[this.#at];
  }

  #expect(character: string): void {
    if (this.#skipSpace() !== character) this.#fail(`expected ${character}`);
    this.#at++;
  }

  #fail(problem: string): never {
    throw new InvalidSyntaxException(problem, this.text, Math.min(this.#at, this.text.length));
  }
}

export function parseFilter(text: string): FilterNode {
  return new Parser(text).whole();
}

export function escapeFilterValue(value: string): string {
  return value.replace(/[\\()*]/g, '\\$&');
}

export function printFilter(node: FilterNode): string {
  switch (node.op) {
    case '&':
    case '|':
      return `(${node.op}${node.operands.map(printFilter).join('')})`;
    case '!':
      return `(!${printFilter(node.operand)})`;
    case 'present':
      return `(${node.attribute}=*)`;
    case 'substring':
      return `(${node.attribute}=${node.parts.map(escapeFilterValue).join('*')})`;
    default:
      return `(${node.attribute}${node.op}${escapeFilterValue(node.value)})`;
  }
}

/** The comparisons that every match must pass, which is what an index can use. */
export function conjuncts(node: FilterNode): FilterNode[] {
  return node.op === '&' ? node.operands.flatMap(conjuncts) : [node];
}

/** The attributes that a filter mentions. */
export function attributesOf(node: FilterNode): string[] {
  if ('operands' in node) return node.operands.flatMap(attributesOf);
  return node.op === '!' ? attributesOf(node.operand) : [node.attribute];
}
