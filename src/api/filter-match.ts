import type { Comparison, FilterNode } from './filter-syntax';
import { Version } from './version';

export type AttributeLookup = (attribute: string) => unknown;

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const INTEGER = /^[+-]?\d+$/;

/** A value that decides for itself whether it equals a filter's text, as a signer chain does. */
export abstract class FilterValue {
  abstract matchesText(text: string): boolean;
}

export function matchNode(node: FilterNode, lookup: AttributeLookup): boolean {
  switch (node.op) {
    case '&':
      return node.operands.every((operand) => matchNode(operand, lookup));
    case '|':
      return node.operands.some((operand) => matchNode(operand, lookup));
    case '!':
      return !matchNode(node.operand, lookup);
    case 'present':
      return (lookup(node.attribute) ?? undefined) !== undefined;
    case 'substring':
      return anyOf(lookup(node.attribute), (value) => typeof value === 'string' && matchWildcards(node.parts, value));
    default:
      return anyOf(lookup(node.attribute), (value) => compare(value, node.op, node.value));
  }
}

function anyOf(value: unknown, test: (value: unknown) => boolean): boolean {
  if (Array.isArray(value)) return value.some((element) => anyOf(element, test));
  return value instanceof Set ? anyOf([...value], test) : test(value);
}

/** Whether `text` is `parts` joined by anything. A single part must equal the text. */
export function matchWildcards(parts: readonly string[], text: string): boolean {
  const first = parts[0] ?? '';
  if (parts.length === 1) return text === first;
  if (!text.startsWith(first)) return false;
  let at = first.length;
  for (const part of parts.slice(1, -1)) {
    const found = text.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  const last = parts.at(-1) ?? '';
  return text.length - last.length >= at && text.endsWith(last);
}

/** The filter's text takes the type of the property. Text that does not convert matches nothing. */
function compare(value: unknown, op: Comparison, text: string): boolean {
  switch (typeof value) {
    case 'string':
      return op === '~=' ? loosen(value) === loosen(text) : ordered(op, value, text);
    case 'number':
      return DECIMAL.test(text.trim()) && ordered(op, value, Number(text));
    case 'bigint':
      return INTEGER.test(text.trim()) && ordered(op, value, BigInt(text.trim()));
    case 'boolean':
      return ordered(op, value, text.trim().toLowerCase() === 'true');
    default: {
      if (value instanceof FilterValue) return value.matchesText(text);
      if (!(value instanceof Version)) return false;
      const other = Version.tryParse(text);
      return other !== undefined && ordered(op, value.compareTo(other), 0);
    }
  }
}

function ordered<T>(op: Comparison, a: T, b: T): boolean {
  return op === '>=' ? a >= b : op === '<=' ? a <= b : a === b;
}

const loosen = (text: string): string => text.replace(/\s/g, '').toLowerCase();
