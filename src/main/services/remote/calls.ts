import { messageOf } from '../../../api/errors';
import type { Clock } from '../host';
import { type FrameOf, MAX_TEXT, remoteError, writeFrame } from './protocol';
import type { Traffic } from './traffic';
import { decodeValue } from './values';

export const MAX_IN_FLIGHT = 256;
const MAX_IN_FLIGHT_BYTES = 64 * 2 ** 20;

export type Outcome = { readonly value: unknown } | { readonly name?: string; readonly message: string };

/** An exported endpoint, as a link sees it. */
export interface Callee {
  readonly timeoutMs: number;
  /** By the name of the link. */
  readonly traffic: Traffic<string>;
  /** Takes and gives encoded values. It never rejects. */
  invoke(method: string, args: unknown): Promise<Outcome>;
}

interface Pending {
  readonly bytes: number;
  readonly cancel: () => void;
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

function errorOf({ name, message }: FrameOf<'error'>): Error {
  if (name === undefined) return remoteError(message);
  return Object.defineProperty(new Error(message), 'name', { value: name, writable: true, configurable: true });
}

const tooSlow = (method: string, ms: number): string => `The remote call of ${method} timed out after ${ms} ms.`;

/** The calls in progress on one link, in both directions. */
export class LinkCalls {
  readonly #pending = new Map<number, Pending>();
  #pendingBytes = 0;
  #serving = 0;
  #serial = 0;

  constructor(
    private readonly link: string,
    private readonly clock: Clock,
    private readonly send: (text: string) => void,
    private readonly calleeOf: (endpoint: string) => Callee | undefined,
  ) {}

  /** `args` are encoded already. */
  call(endpoint: string, method: string, args: unknown, timeoutMs: number): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const call = ++this.#serial;
      const text = writeFrame({ type: 'call', call, endpoint, method, args });
      if (this.#pending.size >= MAX_IN_FLIGHT || this.#pendingBytes + text.length > MAX_IN_FLIGHT_BYTES) {
        const limit = `${MAX_IN_FLIGHT} calls or ${MAX_IN_FLIGHT_BYTES / 2 ** 20} MiB`;
        throw remoteError(`The link ${this.link} is busy: it takes ${limit} at a time.`, 'Await earlier calls first.');
      }
      const cancel = this.clock.after(timeoutMs, () =>
        this.#take(call)?.reject(remoteError(tooSlow(method, timeoutMs), 'It may still take effect.')),
      );
      this.#pending.set(call, { bytes: text.length, cancel, resolve, reject });
      this.#pendingBytes += text.length;
      this.send(text);
    });
  }

  receive(frame: FrameOf<'call' | 'result' | 'error'>): void {
    if (frame.type === 'call') return this.#serve(frame);
    const pending = this.#take(frame.call);
    try {
      if (frame.type === 'error') pending?.reject(errorOf(frame));
      else pending?.resolve(decodeValue(frame.value));
    } catch (error) {
      pending?.reject(remoteError(`The answer cannot be read. ${messageOf(error)}`));
    }
  }

  failAll(reason: string): void {
    for (const call of [...this.#pending.keys()])
      this.#take(call)?.reject(
        remoteError(`The link ${this.link} is down. ${reason}`, 'The call may have taken effect.'),
      );
  }

  #take(call: number): Pending | undefined {
    const pending = this.#pending.get(call);
    if (!pending) return undefined;
    this.#pending.delete(call);
    this.#pendingBytes -= pending.bytes;
    pending.cancel();
    return pending;
  }

  #serve({ call, endpoint, method, args }: FrameOf<'call'>): void {
    const callee = this.calleeOf(endpoint);
    if (!callee) return void this.#answer(call, { message: `The endpoint ${endpoint} is not exported.` });
    if (this.#serving >= MAX_IN_FLIGHT)
      return void this.#answer(call, { message: `The peer is busy with ${MAX_IN_FLIGHT} calls from this link.` });
    const began = performance.now();
    let open = true;
    const finish = (outcome: Outcome): void => {
      if (!open) return;
      open = false;
      this.#serving--;
      cancel();
      callee.traffic.of(this.link).count(began, this.#answer(call, outcome));
    };
    // A method that never settles must not keep its place for ever.
    const cancel = this.clock.after(callee.timeoutMs, () => finish({ message: tooSlow(method, callee.timeoutMs) }));
    this.#serving++;
    void callee.invoke(method, args).then(finish);
  }

  /** Gives the message of the error that was sent, if any. */
  #answer(call: number, outcome: Outcome): string | undefined {
    if ('message' in outcome) {
      const message = outcome.message.slice(0, MAX_TEXT);
      this.send(writeFrame({ type: 'error', call, name: outcome.name?.slice(0, MAX_TEXT), message }));
      return message;
    }
    try {
      return void this.send(writeFrame({ type: 'result', call, value: outcome.value }));
    } catch (error) {
      return this.#answer(call, { message: messageOf(error) });
    }
  }
}
