import type { Failure } from '../../../contract/declare';
import type { HostMessage } from '../../../contract/transport/link';
import type { LinkOffer } from '../links/offer';
import type { Caller, RuntimeOptions } from '../thread';
import type { Ending } from './ending';
import type { Exhaustion } from './memory-watch';
import type { PortMessage } from './port-bridge';

export interface ThreadSettings {
  /** The thread's entry. */
  readonly worker: string;
  readonly watchdogMs: number;
  readonly memoryMb: number;
}

/** What is fixed when a thread is made. */
export type ThreadKind = Pick<ThreadSettings, 'worker' | 'memoryMb'>;

export interface Launch {
  readonly settings: ThreadSettings;
  readonly options: Omit<RuntimeOptions, 'signals'>;
}

/** A thread's first message. It loads its code without waiting for that. */
export interface ThreadData {
  readonly options: RuntimeOptions;
  /** How often the thread raises `Signal.PULSE` while its event loop turns. */
  readonly pulseMs: number;
}

export type ToThread =
  | {
      readonly type: 'call';
      readonly id: number;
      readonly name: string;
      readonly input: unknown;
      readonly caller: Caller;
    }
  | { readonly type: 'disconnect'; readonly caller: Caller }
  | { readonly type: 'link'; readonly offer: LinkOffer }
  | { readonly type: 'close' };

export type FromThread =
  | HostMessage
  | { readonly type: 'booted' }
  /** The runtime did not boot, for a reason that trying again will not mend. */
  | { readonly type: 'refused'; readonly failure: Failure }
  | ({ readonly type: 'exhausted' } & Exhaustion)
  /** `again` after a bundle has updated the system bundle. */
  | { readonly type: 'closed'; readonly failure?: Failure; readonly again?: boolean };

type WithoutPort<T> = T extends unknown ? Omit<T, 'port'> : never;

export type ToProcess =
  | ToThread
  | PortMessage
  | ({ readonly type: 'launch' } & Launch)
  /** A guess at the launch, for which a thread is made to load. */
  | ({ readonly type: 'prepare' } & ThreadKind)
  | { readonly type: 'cancelResolve' }
  /** A link whose port stays with the supervisor, under a number. */
  | { readonly type: 'bridged'; readonly offer: WithoutPort<LinkOffer>; readonly port: number };

export type Report = HostMessage | { readonly type: 'booted' } | { readonly type: 'ended'; readonly ending: Ending };

export type FromProcess = Report | PortMessage;
