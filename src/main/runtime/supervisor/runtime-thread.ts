import { type MessagePort, Worker } from 'node:worker_threads';
import { messageOf } from '../../../api/errors';
import { Signal } from '../thread';
import { blame, crash, type Ending, outOfMemory } from './ending';
import { Lookout } from './lookout';
import type { FromThread, Launch, Report, ThreadData, ThreadKind, ToThread } from './messages';
import { LOOKS, watchPulse } from './watchdog';

export const makeWorker = ({ worker, memoryMb }: ThreadKind): Worker =>
  new Worker(worker, { resourceLimits: { maxOldGenerationSizeMb: memoryMb } });

/** A runtime's worker thread under watch, from its start to its end. The last report is `ended`. */
export class RuntimeThread {
  readonly #signals = new Int32Array(new SharedArrayBuffer(Signal.COUNT * Int32Array.BYTES_PER_ELEMENT));
  readonly #worker: Worker;
  #ending: Ending | undefined;

  constructor(
    worker: Worker,
    { settings, options }: Launch,
    private readonly report: (report: Report) => void,
  ) {
    const { watchdogMs, memoryMb } = settings;
    const data: ThreadData = { options: { ...options, signals: this.#signals }, pulseMs: watchdogMs / LOOKS };
    this.#worker = worker;
    worker.postMessage(data);
    const lookout = new Lookout(this.#worker, this.#signals, settings, (suspects) =>
      this.#end(outOfMemory(memoryMb, suspects)),
    );
    watchPulse(this.#signals, watchdogMs, (ms) =>
      this.#end(blame('RUNTIME_STUCK', `ran for ${ms / 1000} s without yielding`, lookout.stuck())),
    );
    this.#worker.on('message', (message: FromThread) => this.#receive(message));
    this.#worker.on('error', (error?: NodeJS.ErrnoException) =>
      this.#end(
        error?.code === 'ERR_WORKER_OUT_OF_MEMORY'
          ? outOfMemory(memoryMb, lookout.eating())
          : crash('thread', messageOf(error)),
      ),
    );
    this.#worker.on('exit', (code) => this.#end(crash('thread', `it exited with code ${code}.`)));
  }

  post(message: ToThread, ...ports: MessagePort[]): void {
    this.#worker.postMessage(message, ports);
  }

  cancelResolve(): void {
    Atomics.store(this.#signals, Signal.CANCEL_RESOLVE, 1);
  }

  #receive(message: FromThread): void {
    switch (message.type) {
      case 'refused':
        return this.#end({ kind: 'refused', failure: message.failure });
      case 'closed':
        return this.#end({ kind: 'closed', failure: message.failure, again: message.again });
      case 'exhausted':
        return this.#end(blame('RUNTIME_OUT_OF_MEMORY', message.deed, message.suspects));
      default:
        return this.report(message);
    }
  }

  /** The supervisor kills the process at the report, since a thread cannot be ended inside one of the engine's functions. */
  #end(ending: Ending): void {
    if (this.#ending) return;
    this.#ending = ending;
    const report = (): void => this.report({ type: 'ended', ending });
    // A thread that ends in good order saves Node's compile cache.
    if (ending.kind === 'crashed') report();
    else void this.#worker.terminate().then(report);
  }
}
