// What passes between the supervisor and the runtime that its worker thread holds.
import type { Payload, TopicName } from '../../contract';
import type { LinkOffer } from './links/offer';
import { MAX_TURN_DEPTH } from '../kernel/turn';

/** Slots in memory that both threads share, since a busy thread reads no messages. */
export const Signal = Object.freeze({
  /** Set while the heap is nearly full, and no bundle is known to hold it. */
  HEAP_TIGHT: 0,
  /** Set by the supervisor to end a resolve, and cleared by the runtime before each. */
  CANCEL_RESOLVE: 1,
  /** Raised by the runtime during long work of its own, to show that it is not stuck. */
  PULSE: 2,
  /** The id of the bundle whose code is running, or 0. Its turn's serial follows, then its caller's pair, and so on. */
  RUNNING_BUNDLE: 3,
  COUNT: 3 + 2 * (MAX_TURN_DEPTH + 1),
});

export interface RuntimeOptions {
  readonly storage: string;
  /** The package's root folder, which holds `resources` and `out/examples`. */
  readonly home: string;
  /** Where its server listens, if it has one. Invitations to link name it. */
  readonly origin?: string;
  /** Loads the examples, unless they are installed. */
  readonly demo?: boolean;
  /** Boots to start level 0, where no bundle runs. */
  readonly safe?: boolean;
  /** The memory limit that was given in place of the setting. */
  readonly memoryFlagMb?: number;
  /** Framework properties. They override the settings. */
  readonly properties?: Readonly<Record<string, string>>;
  /** The bundle that cost the runtime its last life. It stays stopped, flagged with the reason. */
  readonly quarantine?: { readonly bundleId: number; readonly reason: string };
  /** Notes every change of the running bundle, whatever that costs, since the last crash could be put on none. */
  readonly exactTurns?: boolean;
  /** `Signal.COUNT` slots over a SharedArrayBuffer. */
  readonly signals: Int32Array;
}

/** Who makes a call. A transport sets it, never the client. */
export interface Caller {
  readonly transport: 'desktop' | 'websocket' | 'http' | 'local';
  /** One for each connection. */
  readonly connection: string;
  /** The digest of the session's token that the client presents. Whose it is, is looked up at each call. */
  readonly session?: string;
}

export type Emit = <T extends TopicName>(name: T, payload: Payload<T>) => void;

/** `openRuntime(options, emit)` in `runtime.ts` gives this, once the framework has booted fully. */
export interface Runtime {
  /** Settles once the framework has stopped, also if a bundle stopped it. */
  readonly ended: Promise<'updated' | undefined>;
  /** Validates the input. Rejects with a CallError only. */
  call(name: string, input: unknown, caller: Caller): Promise<unknown>;
  /** Forgets what a closed connection left behind. */
  disconnect(caller: Caller): void;
  /** Takes a connection to another runtime. */
  link(offer: LinkOffer): void;
  /** Takes an uncaught error or unhandled rejection of the thread, and logs it under the bundle that caused it. */
  reportUncaught(error: unknown): void;
  /** Stops the framework and releases the storage. */
  close(): Promise<void>;
}
