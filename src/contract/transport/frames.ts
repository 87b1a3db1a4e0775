import { decode, encode } from '@msgpack/msgpack';
import { messageOf } from '../../api/errors';
import { callError } from './failures';
import type { ClientMessage, RelayedMessage } from './link';

/** An undefined member is dropped. MessagePack would otherwise turn it into null, which no schema allows. */
export function encodeFrame(message: ClientMessage | RelayedMessage): Uint8Array<ArrayBuffer> {
  return encode(message, { ignoreUndefined: true });
}

export function decodeFrame(frame: ArrayBuffer | Uint8Array): unknown {
  try {
    return decode(frame);
  } catch (error) {
    const remedy = 'Send one MessagePack map in a binary frame, or JSON in a text frame.';
    throw callError('BAD_REQUEST', `The frame is not MessagePack: ${messageOf(error)}`, remedy);
  }
}
