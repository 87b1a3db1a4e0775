import type { AnyNode, Pattern } from 'acorn';

const blank = (text: string): string => text.replace(/./g, ' ');

/** Changes to a source text that leave every line where it was. */
export class Edits {
  readonly #edits: { start: number; end: number; text: string }[] = [];

  constructor(readonly source: string) {}

  /** Pads the new text to the room of the old. */
  replace(start: number, end: number, text: string): void {
    const room = blank(this.source.slice(start, end));
    this.#edits.push({ start, end, text: text + room.replace(/^ */, (spaces) => spaces.slice(text.length)) });
  }

  /** Insertions at one offset keep the order of their calls. */
  insert(at: number, text: string): void {
    this.#edits.push({ start: at, end: at, text });
  }

  toString(): string {
    let result = '';
    let at = 0;
    for (const { start, end, text } of this.#edits.sort((a, b) => a.start - b.start || a.end - b.end)) {
      // An edit inside replaced text has nothing left to change.
      if (start < at) continue;
      result += this.source.slice(at, start) + text;
      at = end;
    }
    return result + this.source.slice(at);
  }
}

const isNode = (value: unknown): value is AnyNode => typeof (value as AnyNode | null)?.type === 'string';

/** Visits children before their parent. */
export function walk(node: AnyNode, visit: (node: AnyNode, inFunction: boolean) => void, inFunction = false): void {
  const inner = inFunction || node.type.includes('Function');
  for (const value of Object.values(node)) {
    if (isNode(value)) walk(value, visit, inner);
    else if (Array.isArray(value)) for (const item of value) if (isNode(item)) walk(item, visit, inner);
  }
  visit(node, inFunction);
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
