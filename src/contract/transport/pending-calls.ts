import { CallError } from '../client';
import type { HostMessage } from './link';

/** Calls that wait for their answers. */
export class PendingCalls {
  readonly #calls = new Map<number, { resolve(output: unknown): void; reject(error: unknown): void }>();
  #lastId = 0;

  /** `send` gets the id that the answer will carry. */
  add(send: (id: number) => void): Promise<unknown> {
    const id = ++this.#lastId;
    return new Promise((resolve, reject) => {
      send(id);
      this.#calls.set(id, { resolve, reject });
    });
  }

  settle(answer: Exclude<HostMessage, { type: 'event' }>): void {
    if (answer.id === undefined) return;
    const call = this.#calls.get(answer.id);
    this.#calls.delete(answer.id);
    if (answer.type === 'result') call?.resolve(answer.output);
    else call?.reject(new CallError(answer.failure));
  }

  failAll(error: CallError): void {
    for (const call of this.#calls.values()) call.reject(error);
    this.#calls.clear();
  }
}
