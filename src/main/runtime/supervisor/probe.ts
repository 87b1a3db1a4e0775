import { promiseHooks } from 'node:v8';
import { parentPort, resourceLimits } from 'node:worker_threads';
import type { Turn } from '../../kernel/turn';
import type { KernelHost } from '../../kernel/host';
import type { Kernel } from '../../kernel/kernel';
import { type RuntimeOptions, Signal } from '../thread';
import { LastTurn } from './last-turn';
import { type Exhaustion, MemoryWatch } from './memory-watch';
import type { FromThread } from './messages';
import { showTurn } from './turns';

/** Lets a supervisor watch a kernel whose thread is too busy to answer. */
export class Probe implements NonNullable<KernelHost['probe']> {
  #memory: MemoryWatch | undefined;
  #lastTurn: LastTurn | undefined;
  #shown: Turn | undefined;

  constructor(private readonly signals: Int32Array) {}

  readonly running = (turn: Turn | undefined): void => {
    if (turn === this.#shown) return;
    this.#memory?.switchTo(turn);
    // Whoever takes the last byte of a full heap is not to blame.
    if (!this.signals[Signal.HEAP_TIGHT]) this.#lastTurn?.note(turn);
    showTurn(this.signals, (this.#shown = turn));
  };

  readonly beginResolve = (): void => void Atomics.store(this.signals, Signal.CANCEL_RESOLVE, 0);

  readonly isResolveCancelled = (): boolean => {
    // A bundle that resolves in an endless loop must not pass for a live thread.
    if (!this.#shown?.bundleId) Atomics.add(this.signals, Signal.PULSE, 1);
    return Atomics.load(this.signals, Signal.CANCEL_RESOLVE) !== 0;
  };

  /** Call this once the kernel holds its storage. */
  noteTurns({ storage, exactTurns = false }: RuntimeOptions): void {
    if (this.#memory) this.#lastTurn = new LastTurn(storage, exactTurns);
  }

  /** For the rest of the thread's life, if it is a supervisor's. */
  follow(kernel: Kernel): void {
    const { signals } = this;
    const limitMb = resourceLimits.maxOldGenerationSizeMb;
    if (!parentPort || limitMb === undefined) return;
    // What goes on after an `await` does not pass through the kernel.
    promiseHooks.createHook({
      before: () => this.running(kernel.calls.current?.turn),
      after: () => this.running(undefined),
    });
    const exhausted = (exhaustion: Exhaustion): void => {
      parentPort?.postMessage({ type: 'exhausted', ...exhaustion } satisfies FromThread);
      // Until the supervisor ends the thread.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    };
    const tight = (is: boolean): void => void Atomics.store(signals, Signal.HEAP_TIGHT, Number(is));
    this.#memory = new MemoryWatch(kernel, limitMb * 2 ** 20, tight, exhausted);
  }
}
