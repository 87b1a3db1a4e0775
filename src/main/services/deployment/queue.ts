import type { Clock } from '../host';
import { refusal } from './failures';

/** One deployment at a time. The others wait in order, until their time is up or they are cancelled. */
export class Queue {
  readonly #waiting: (() => void)[] = [];
  #busy = false;

  constructor(
    private readonly clock: Clock,
    private readonly patienceMs: number,
  ) {}

  async run<T>(signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    if (this.#busy) await this.#wait(signal);
    this.#busy = true;
    try {
      return await work();
    } finally {
      const next = this.#waiting.shift();
      this.#busy = next !== undefined;
      next?.();
    }
  }

  #wait(signal: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      const stopWaiting = (): void => {
        stopTimer();
        signal.removeEventListener('abort', cancelled);
      };
      const admit = (): void => {
        stopWaiting();
        resolve();
      };
      const leave = (reason: unknown): void => {
        stopWaiting();
        this.#waiting.splice(this.#waiting.indexOf(admit), 1);
        reject(reason);
      };
      const cancelled = (): void => leave(signal.reason);
      const stopTimer = this.clock.after(this.patienceMs, () => {
        const message = `Another deployment was still running after ${this.patienceMs / 1000} s.`;
        leave(refusal('TIMEOUT', message, 'Try again when it has ended, or cancel it.'));
      });
      signal.addEventListener('abort', cancelled);
      this.#waiting.push(admit);
    });
  }
}
