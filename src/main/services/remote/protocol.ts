// What two linked runtimes say to each other. Both ends are alike, and a frame is one JSON object.
import { z } from 'zod';
import { ServiceException } from '../../../api';
import { MAX_VALUE_BYTES } from './values';

export const PROTOCOL = 1;
export const MAX_FRAME_BYTES = 2 * MAX_VALUE_BYTES;
export const MAX_METHODS = 1000;
export const MAX_TEXT = 4096;

export interface ChannelListener {
  frame(text: string): void;
  closed(reason: string): void;
}

/** Carries frames in order: a WebSocket, or a message port. */
export interface Channel {
  listen(listener: ChannelListener): void;
  send(text: string): void;
  /** What was sent before still goes out. */
  close(): void;
}

const text = z.string().max(MAX_TEXT);
const call = z.number().int();

const frame = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('hello'),
    protocol: z.number(),
    runtime: z.string().regex(/^\w{1,64}$/),
    framework: text,
  }),
  /** Adds an endpoint, or replaces the one with its id. */
  z.object({ type: z.literal('offer'), properties: z.unknown(), methods: z.array(text).max(MAX_METHODS) }),
  z.object({ type: z.literal('withdraw'), endpoint: text }),
  z.object({ type: z.literal('call'), call, endpoint: text, method: text, args: z.unknown() }),
  z.object({ type: z.literal('result'), call, value: z.unknown() }),
  /** With a `name`, the service threw it. Without, the call did not get that far. */
  z.object({ type: z.literal('error'), call, name: text.optional(), message: text }),
  z.object({ type: z.literal('ping') }),
  z.object({ type: z.literal('pong') }),
  z.object({ type: z.literal('bye'), reason: text }),
]);
export type Frame = z.infer<typeof frame>;
export type FrameOf<T extends Frame['type']> = Extract<Frame, { type: T }>;

export const remoteError = (message: string, remedy?: string): ServiceException =>
  new ServiceException('REMOTE', message, { remedy });

export function writeFrame(message: Frame): string {
  const written = JSON.stringify(message);
  // Escapes can swell a value that was within its own limit.
  if (written.length > MAX_FRAME_BYTES / 3 && Buffer.byteLength(written) > MAX_FRAME_BYTES)
    throw remoteError(`The message is larger than ${MAX_FRAME_BYTES / 2 ** 20} MiB.`, 'Send the value in pieces.');
  return written;
}

/** Nothing if it is no frame of this protocol. */
export function readFrame(written: string): Frame | undefined {
  try {
    return frame.safeParse(JSON.parse(written)).data;
  } catch {
    return undefined;
  }
}
