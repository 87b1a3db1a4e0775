import { Worker } from 'node:worker_threads';
import { messageOf } from '../../../api/errors';
import { CallError } from '../../../contract/client';
import type { Failure } from '../../../contract/declare';
import { PendingCalls } from '../../../contract/transport/pending-calls';
import type { LinkOffer } from '../links/offer';
import { Signal, type Caller, type RuntimeOptions } from '../thread';
import { Lookout } from './lookout';
import type { FromThread, ThreadData, ToThread } from './messages';
import { HEAP_HEADROOM_MB } from './heap-limit';
import { LOOKS, watchPulse } from './watchdog';

export interface ThreadSettings {
  /** The thread's entry. */
  readonly worker: string;
  readonly watchdogMs: number;
  readonly memoryMb: number;
}

export type Ending =
  | { readonly kind: 'closed'; readonly failure?: Failure; readonly again?: boolean }
  | { readonly kind: 'refused'; readonly failure: Failure }
  | { readonly kind: 'crashed'; readonly failure: Failure; readonly culprit?: RuntimeOptions['quarantine'] };

export interface ThreadListener {
  booted(): void;
  event(name: string, payload: unknown): void;
  /** The thread is gone by now, and its hold on the storage with it. */
  ended(ending: Ending): void;
}

export const STOPPED: Failure = {
  code: 'RUNTIME_STOPPED',
  message: 'The runtime has stopped.',
  remedy: 'Try again once it runs.',
};

/** One life of a runtime: a worker thread from its start to its end. */
export class RuntimeThread {
  readonly #signals = new Int32Array(new SharedArrayBuffer(Signal.COUNT * Int32Array.BYTES_PER_ELEMENT));
  readonly #pending = new PendingCalls();
  readonly #listener: ThreadListener;
  readonly #worker: Worker;
  #ending: Ending | undefined;

  constructor(settings: ThreadSettings, options: Omit<RuntimeOptions, 'signals'>, listener: ThreadListener) {
    const { worker, watchdogMs, memoryMb } = settings;
    const workerData: ThreadData = { options: { ...options, signals: this.#signals }, pulseMs: watchdogMs / LOOKS };
    this.#listener = listener;
    this.#worker = new Worker(worker, {
      workerData,
      resourceLimits: { maxOldGenerationSizeMb: memoryMb + HEAP_HEADROOM_MB },
    });
    const full = `used up the memory limit of ${memoryMb} MB`;
    const lookout = new Lookout(this.#worker, this.#signals, settings, (suspects, of) =>
      this.#end(blame('RUNTIME_OUT_OF_MEMORY', of === 'heap' ? full : `${full} with array buffers`, suspects)),
    );
    const endWatch = watchPulse(this.#signals, watchdogMs, (ms) =>
      this.#end(blame('RUNTIME_STUCK', `ran for ${ms / 1000} s without yielding`, lookout.stuck())),
    );
    this.#worker.on('message', (message: FromThread) => this.#receive(message));
    this.#worker.on('error', (error?: NodeJS.ErrnoException) => {
      this.#ending ??=
        error?.code === 'ERR_WORKER_OUT_OF_MEMORY'
          ? blame('RUNTIME_OUT_OF_MEMORY', full, lookout.eating())
          : crash(messageOf(error));
    });
    this.#worker.on('exit', (code) => {
      endWatch();
      lookout.end();
      const ending = this.#ending ?? crash(`it exited with code ${code}.`);
      this.#pending.failAll(new CallError(ending.failure ?? STOPPED));
      listener.ended(ending);
    });
  }

  call(name: string, input: unknown, caller: Caller): Promise<unknown> {
    return this.#pending.add((id) => this.#post({ type: 'call', id, name, input, caller }));
  }

  disconnect(caller: Caller): void {
    this.#post({ type: 'disconnect', caller });
  }

  link(offer: LinkOffer): void {
    this.#worker.postMessage({ type: 'link', offer } satisfies ToThread, offer.port ? [offer.port] : []);
  }

  cancelResolve(): void {
    Atomics.store(this.#signals, Signal.CANCEL_RESOLVE, 1);
  }

  /** A runtime that is still booting finishes that first. */
  close(): void {
    this.cancelResolve();
    this.#post({ type: 'close' });
  }

  #post(message: ToThread): void {
    this.#worker.postMessage(message);
  }

  #receive(message: FromThread): void {
    switch (message.type) {
      case 'event':
        return this.#listener.event(message.name, message.payload);
      case 'booted':
        return this.#listener.booted();
      case 'refused':
        return this.#end({ kind: 'refused', failure: message.failure });
      case 'closed':
        return this.#end({ kind: 'closed', failure: message.failure, again: message.again });
      case 'exhausted':
        return this.#end(blame('RUNTIME_OUT_OF_MEMORY', message.deed, message.suspects));
      default:
        return this.#pending.settle(message);
    }
  }

  #end(ending: Ending): void {
    this.#ending ??= ending;
    void this.#worker.terminate();
  }
}

/** The first suspect is stopped. The others are named, since it may only have done what they asked. */
function blame(code: string, deed: string, [bundleId, ...others]: readonly number[]): Ending {
  if (bundleId === undefined) {
    const remedy = 'No one bundle was found to be the cause. See the log. --watchdog and --memory raise the limits.';
    return { kind: 'crashed', failure: { code, message: `The runtime ${deed}, and was ended.`, remedy } };
  }
  const doubt =
    others.length > 0 ? ` Bundle ${others.join(' and bundle ')} had a part in that, and may be the real cause.` : '';
  const message = `Bundle ${bundleId} ${deed}, so the runtime was ended.${doubt}`;
  return {
    kind: 'crashed',
    failure: { code, message, remedy: 'The bundle stays stopped. Mend or uninstall it.' },
    culprit: { bundleId, reason: `It ${deed}.${doubt}` },
  };
}

function crash(cause: string): Ending {
  const remedy = 'Check whether the last operation took effect before you repeat it.';
  return {
    kind: 'crashed',
    failure: { code: 'RUNTIME_CRASHED', message: `The runtime's thread died: ${cause}`, remedy },
  };
}
