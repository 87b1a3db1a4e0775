import { CallError, type Client } from '../../contract/client';
import type { Failure } from '../../contract/declare';
import { connect } from '../connection';

/** The console's one way to its runtime. */
export const client: Client = connect();

/** Anything thrown, in the form that notices and toasts show. */
export function failureOf(thrown: unknown): Failure {
  if (thrown instanceof CallError) return thrown.failure;
  return { code: 'CONSOLE_ERROR', message: thrown instanceof Error ? thrown.message : String(thrown) };
}
