import { MortiseError } from '../../../api';
import { messageOf } from '../../../api/errors';
import { isGuarded, isObject } from './crossing';

const MAX_CAUSES = 8;

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function guardedPrototypeOf(error: object): object {
  let prototype = Object.getPrototypeOf(error) as object | null;
  for (let steps = 0; prototype && !isGuarded(prototype) && steps < 32; steps++)
    prototype = Object.getPrototypeOf(prototype) as object | null;
  return prototype && isGuarded(prototype) && prototype instanceof Error ? prototype : Error.prototype;
}

/**
 * A frozen copy of something thrown, with its causes and its plain fields. It leads to no object of the host or of a
 * bundle, and reading it runs no one's code.
 */
export function inertError(error: unknown, depth = 0): unknown {
  if (!isObject(error)) return error;
  const copy = new Error(messageOf(error));
  Object.setPrototypeOf(copy, attempt(() => guardedPrototypeOf(error)) ?? Error.prototype);
  const fields = attempt(() => Object.keys(error)) ?? [];
  for (const key of new Set(['name', 'stack', 'cause', ...fields])) {
    const found: unknown = attempt(() => Reflect.get(error, key));
    const value =
      key === 'cause' && depth < MAX_CAUSES ? inertError(found, depth + 1) : isObject(found) ? undefined : found;
    if (value !== undefined) Object.defineProperty(copy, key, { value, enumerable: fields.includes(key) });
  }
  return Object.freeze(copy);
}

/** Gives one of the framework's own errors a cause that leads nowhere. It may have come from Node or a library. */
export function withInertCause(error: unknown): unknown {
  if (error instanceof MortiseError && error.cause !== undefined)
    Reflect.defineProperty(error, 'cause', { value: inertError(error.cause) });
  return error;
}
