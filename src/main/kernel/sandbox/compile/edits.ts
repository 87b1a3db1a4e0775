import type { AnyNode, Pattern } from 'acorn';
import type { Shifts } from './compiled';

const blank = (text: string): string => text.replace(/./g, ' ');

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
  /** Among the insertions at one offset. */
  readonly order: number;
}

/** Changes to a source text that leave every line where it was. */
export class Edits {
  readonly #edits: Edit[] = [];

  constructor(readonly source: string) {}

  /** Pads the new text to the room of the old. */
  replace(start: number, end: number, text: string): void {
    const room = blank(this.source.slice(start, end));
    const padded = text + room.replace(/^ */, (spaces) => spaces.slice(text.length));
    this.#edits.push({ start, end, text: padded, order: 0 });
  }

  /** Insertions at one offset keep the order of their calls. */
  insert(at: number, text: string): void {
    this.#edits.push({ start: at, end: at, text, order: 0 });
  }

  /** A later call goes around an earlier one. */
  wrap({ start, end }: AnyNode, before: string, after: string): void {
    this.#edits.push({ start, end: start, text: before, order: 1 / (this.#edits.length + 1) });
    this.insert(end, after);
  }

  toString(): string {
    let result = '';
    let at = 0;
    for (const { start, end, text } of this.#inOrder()) {
      result += this.source.slice(at, start) + text;
      at = end;
    }
    return result + this.source.slice(at);
  }

  /** Where the columns of the result run ahead of the source's. */
  shifts(): Shifts {
    const shifts: Record<number, number[]> = {};
    const breaks = [...this.source.matchAll(/\r\n?|[\n\u2028\u2029]/g)].map((found) => found.index + found[0].length);
    let line = 0;
    for (const { start, end, text } of this.#inOrder()) {
      while (start >= (breaks[line] ?? Infinity)) line++;
      const added = text.length - (end - start);
      if (added > 0) (shifts[line + 1] ??= []).push(end - (breaks[line - 1] ?? 0) + 1, added);
    }
    return shifts;
  }

  *#inOrder(): Generator<Edit> {
    let at = 0;
    for (const edit of this.#edits.sort((a, b) => a.start - b.start || a.end - b.end || a.order - b.order)) {
      // An edit inside replaced text has nothing left to change.
      if (edit.start < at) continue;
      yield edit;
      at = edit.end;
    }
  }
}

const isNode = (value: unknown): value is AnyNode => typeof (value as AnyNode | null)?.type === 'string';

/** Visits children before their parent, each with the function that it is in. */
export function walk(node: AnyNode, visit: (node: AnyNode, scope: AnyNode | undefined) => void, scope?: AnyNode): void {
  const inner = node.type.includes('Function') ? node : scope;
  for (const value of Object.values(node)) {
    if (isNode(value)) walk(value, visit, inner);
    else if (Array.isArray(value)) for (const item of value) if (isNode(item)) walk(item, visit, inner);
  }
  visit(node, scope);
}

/** The variables that a declaration or an assignment writes. */
export function namesIn(pattern: Pattern | AnyNode | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap((property) =>
        namesIn(property.type === 'Property' ? property.value : property),
      );
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'RestElement':
      return namesIn(pattern.argument);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    case 'ParenthesizedExpression':
      return namesIn(pattern.expression);
    default:
      return [];
  }
}
