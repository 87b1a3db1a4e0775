import type { Worker } from 'node:worker_threads';
import { Signal } from '../thread';
import { Looks, readPath } from './turns';

const LONGEST_PAUSE_MS = 50;
/** Room for garbage: the engine collects once array buffers have grown by 64 MB. */
const SLACK_MB = 128;

/** A turn, with the sizes of the process and of array buffers when it was first seen. */
interface Watched {
  readonly serial: number;
  resident?: number;
  external?: number;
}

/** An eye on a thread: whose code runs, and whether that fills the memory without ever returning. */
export class Lookout {
  readonly #looks = new Looks();
  #pulse = 0;
  /** The innermost at the last look. A thread that passes from turn to turn weighs itself. */
  #turn: Watched | undefined;

  constructor(
    private readonly worker: Worker,
    private readonly signals: Int32Array,
    private readonly limits: { readonly watchdogMs: number; readonly memoryMb: number },
    private readonly onExhausted: (suspects: number[]) => void,
  ) {
    setInterval(() => this.#look(), Math.min(LONGEST_PAUSE_MS, limits.watchdogMs / 50));
  }

  stuck(): number[] {
    return this.#looks.suspects();
  }

  /** Who is running. It tells nothing if the heap was nearly full before. */
  eating(): number[] {
    return Atomics.load(this.signals, Signal.HEAP_TIGHT) ? [] : this.#running();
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
    if (this.#turn) this.#weigh(this.#turn).catch(() => undefined);
  }

  /** For what the heap's limit does not count: array buffers, and the engine's own work for one of its functions. */
  async #weigh(turn: Watched): Promise<void> {
    const most = (this.limits.memoryMb + SLACK_MB) * 2 ** 20;
    const resident = process.memoryUsage.rss();
    // The heap may grow to the limit too.
    if (resident - (turn.resident ??= resident) > 2 * most) return this.onExhausted(this.#running());
    // The engine answers this while a bundle's code runs, but not during a long `fill`.
    const { external_memory: external } = await this.worker.getHeapStatistics();
    if (turn === this.#turn && external - (turn.external ??= external) > most) this.onExhausted(this.#running());
  }
}
