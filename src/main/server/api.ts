import type { IncomingMessage } from 'node:http';
import { SESSION_HEADER } from '../../contract/access';
import { callError, tooLarge } from '../../contract/transport/failures';
import { digestOf } from '../runtime/access/admission';
import type { Caller } from '../runtime/thread';
import { fromJson } from './json';
import { jsonReply, type Reply } from './replies';

/** Calls a procedure of the runtime that the request names. */
export type Ask = (caller: Caller, name: string, input?: unknown) => Promise<unknown>;

/** The requests of one session, or of none, count as one connection, so that one can commit what another staged. */
export function callerOf({ headers }: IncomingMessage): Caller {
  const token = headers[SESSION_HEADER];
  if (typeof token !== 'string') return { transport: 'http', connection: 'http' };
  const session = digestOf(token);
  return { transport: 'http', connection: `http ${session}`, session };
}

async function readBody(request: IncomingMessage, limit: number): Promise<Buffer> {
  if (Number(request.headers['content-length']) > limit) throw tooLarge(limit);
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > limit) throw tooLarge(limit);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export async function apiReply(ask: Ask, name: string, request: IncomingMessage, limit: number): Promise<Reply> {
  if (request.method !== 'POST') throw callError('WRONG_METHOD', 'Procedures take POST only.', 'Send it as a POST.');
  const body = await readBody(request, limit);
  return jsonReply(await ask(callerOf(request), name, body.length > 0 ? fromJson(body) : undefined));
}
