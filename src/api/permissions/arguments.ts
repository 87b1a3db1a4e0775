import { IllegalArgumentException } from '../errors';

export function refuse(message: string, remedy: string, cause?: unknown): never {
  throw new IllegalArgumentException(message, { remedy, cause });
}

/** Someone's text, quoted and kept short enough for a message. */
export const shown = (text: string): string => JSON.stringify(text.length > 120 ? `${text.slice(0, 120)}…` : text);

// Bundles call these classes from plain JavaScript, so the types of arguments are checked too.

export function requireString(value: unknown, what: string): string {
  return typeof value === 'string' ? value : refuse(`${what} is missing or is not text.`, 'Pass a string.');
}

export function optionalString(value: unknown, what: string): string | undefined {
  return value === undefined || value === null ? undefined : requireString(value, what);
}

export function requireObject<T>(value: T, what: string): T & object {
  return typeof value === 'object' && value !== null ? value : refuse(`${what} is missing.`, 'Pass an object.');
}

/** A frozen copy that is a true array, whatever methods the original overrides. */
export function copyList<T, U>(list: readonly T[], what: string, copy: (element: T) => U): readonly U[] {
  if (!Array.isArray(list)) refuse(`${what} must be a list.`, 'Pass an array.');
  return Object.freeze(Array.from(list, (element: T) => copy(element)));
}

export const copyStrings = (list: readonly string[], what: string): readonly string[] =>
  copyList(list, what, (element) => requireString(element, `One of ${what.toLowerCase()}`));

/** A subclass could override what the framework relies on. */
export function requireFinal(constructed: object, type: object): void {
  if (constructed !== type) refuse('This class cannot be extended.', 'Extend CustomPermission for a type of your own.');
}
