import { decode, encode } from '@msgpack/msgpack';
import type { ClientMessage, HostMessage } from './link';

/** An undefined member is dropped. MessagePack would otherwise turn it into null, which no schema allows. */
export function encodeFrame(message: ClientMessage | HostMessage): Uint8Array<ArrayBuffer> {
  return encode(message, { ignoreUndefined: true });
}

export function decodeFrame(frame: ArrayBuffer | Uint8Array): unknown {
  return decode(frame);
}
