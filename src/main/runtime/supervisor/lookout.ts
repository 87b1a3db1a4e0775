import type { Worker } from 'node:worker_threads';
import { Signal } from '../thread';
import { HEAP_HEADROOM_MB } from './heap-limit';
import { Looks, readPath } from './turns';

const LONGEST_PAUSE_MS = 50;
/** Room for garbage: the engine collects once array buffers have grown by 64 MB. */
const SLACK_MB = 128;

/** The supervisor's eye on a thread: whose code runs, and whether that fills the memory without ever returning. */
export class Lookout {
  readonly #looks = new Looks();
  readonly #timer: NodeJS.Timeout;
  #pulse = 0;
  /** The innermost turn at the last look, and the size of array buffers when it was first seen. */
  #turn: { readonly serial: number; external?: number } | undefined;

  constructor(
    private readonly worker: Worker,
    private readonly signals: Int32Array,
    private readonly limits: { readonly watchdogMs: number; readonly memoryMb: number },
    private readonly onExhausted: (suspects: number[], of: 'heap' | 'buffers') => void,
  ) {
    this.#timer = setInterval(() => this.#look(), Math.min(LONGEST_PAUSE_MS, limits.watchdogMs / 50));
  }

  stuck(): number[] {
    return this.#looks.suspects();
  }

  /** Who is running. It tells nothing if the heap was nearly full before. */
  eating(): number[] {
    return Atomics.load(this.signals, Signal.HEAP_TIGHT) ? [] : this.#running();
  }

  end(): void {
    clearInterval(this.#timer);
  }

  #running(): number[] {
    const ids = readPath(this.signals).map(({ bundleId }) => bundleId);
    return ids[0] === 0 ? [] : [...new Set(ids)].filter((id) => id !== 0);
  }

  #look(): void {
    const pulse = Atomics.load(this.signals, Signal.PULSE);
    const path = readPath(this.signals);
    if (pulse !== this.#pulse) {
      this.#looks.clear();
      this.#turn = undefined;
    }
    this.#pulse = pulse;
    this.#looks.add(path);
    const [innermost] = path;
    if (innermost?.serial !== this.#turn?.serial) this.#turn = innermost && { serial: innermost.serial };
    // The thread may end before it answers.
    if (this.#turn) this.#weigh().catch(() => undefined);
  }

  /** The engine answers this even while code runs. A thread that passes from turn to turn weighs itself. */
  async #weigh(): Promise<void> {
    const turn = this.#turn;
    const { external_memory: external, used_heap_size: heap } = await this.worker.getHeapStatistics();
    // The engine collects at the latest half way to its own limit, so a heap past this is not mere garbage.
    if (heap > (this.limits.memoryMb + HEAP_HEADROOM_MB / 2 + SLACK_MB) * 2 ** 20)
      return this.onExhausted(this.eating(), 'heap');
    if (!turn || turn !== this.#turn) return;
    turn.external ??= external;
    if (external - turn.external > (this.limits.memoryMb + SLACK_MB) * 2 ** 20)
      this.onExhausted(this.#running(), 'buffers');
  }
}
