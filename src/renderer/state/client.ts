import { CallError, type Client } from '../../contract/client';
import type { Failure } from '../../contract/declare';
import { connect } from '../connection';

const connection = connect();

/** The console's one way to the runtime that it shows. */
export const client: Client = connection.client;

/** For the fleet's procedures, whichever runtime is shown. */
export const hostClient: Client = connection.host;

/** Anything thrown, in the form that notices and toasts show. */
export function failureOf(thrown: unknown): Failure {
  if (thrown instanceof CallError) return thrown.failure;
  return { code: 'CONSOLE_ERROR', message: thrown instanceof Error ? thrown.message : String(thrown) };
}
