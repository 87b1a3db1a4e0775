import { messageOf, remedyOf } from '../../api/errors';
import { CallError } from '../client';
import type { Failure } from '../declare';

export function callError(code: string, message: string, remedy?: string): CallError {
  return new CallError(remedy === undefined ? { code, message } : { code, message, remedy });
}

export function tooLarge(limit: number): CallError {
  const message = `The message is larger than the limit of ${limit / 2 ** 20} MiB.`;
  return callError('TOO_LARGE', message, 'Send fewer or smaller files at once.');
}

/** The API's errors that have no code or type of their own. */
const CODES = new Map([
  ['IllegalArgumentException', 'ILLEGAL_ARGUMENT'],
  ['IllegalStateException', 'ILLEGAL_STATE'],
  ['InvalidSyntaxException', 'INVALID_SYNTAX'],
  ['ModuleNotFoundException', 'MODULE_NOT_FOUND'],
  ['SecurityException', 'SECURITY_ERROR'],
  ['UnsupportedOperationException', 'UNSUPPORTED_OPERATION'],
]);

/** Anything thrown, as it crosses a transport. */
export function failureOf(thrown: unknown): Failure {
  if (thrown instanceof CallError) return thrown.failure;
  const {
    code,
    type,
    name = '',
  } = (thrown instanceof Error ? thrown : {}) as { code?: unknown; type?: unknown; name?: string };
  const named = [code, type, CODES.get(name)].find((value) => typeof value === 'string');
  return callError(named ?? 'UNSPECIFIED', messageOf(thrown), remedyOf(thrown)).failure;
}
