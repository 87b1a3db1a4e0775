import type { IncomingMessage } from 'node:http';
import { callError, tooLarge } from '../../contract/transport/failures';
import { dispatch, type Endpoint } from '../runtime/supervisor/dispatch';
import type { Caller } from '../runtime/thread';
import { fromJson } from './json';
import { jsonReply, type Reply } from './replies';

/** All requests count as one connection, so that one can commit what another staged. */
const CALLER: Caller = { transport: 'http', connection: 'http' };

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

export async function apiReply(
  endpoint: Endpoint,
  name: string,
  request: IncomingMessage,
  limit: number,
): Promise<Reply> {
  if (request.method !== 'POST') throw callError('WRONG_METHOD', 'Procedures take POST only.', 'Send it as a POST.');
  const body = await readBody(request, limit);
  return jsonReply(await dispatch(endpoint, CALLER, name, body.length > 0 ? fromJson(body) : undefined));
}
