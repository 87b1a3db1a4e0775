import type { z } from 'zod';
import type { Procedure } from '../../contract/declare';
import type { Kernel } from '../kernel/kernel';
import type { Activation } from '../kernel/lifecycle/record';
import type { ServiceHost } from '../services/host';
import type { Log } from '../services/log/log';
import type { Database } from '../store/database';
import type { Access } from './access/access';
import type { LinkOffer } from './links/offer';
import type { Caller, Emit, RuntimeOptions } from './thread';

/** One handler for each procedure of a part of the contract. Inputs are validated already. */
export type Handlers<P extends Record<string, Procedure>> = {
  [N in keyof P]: (
    input: z.infer<P[N]['input']>,
    caller: Caller,
  ) => z.infer<P[N]['output']> | Promise<z.infer<P[N]['output']>>;
};

export type BootPhase = 'before' | 'after';

/** What the parts of a runtime share. They are made after the framework's init, and before any bundle starts. */
export interface RuntimeContext {
  readonly options: RuntimeOptions;
  readonly kernel: Kernel;
  /** The system bundle's. What its scope owns is released when the framework stops, while the database is open. */
  readonly system: Activation;
  readonly services: ServiceHost;
  readonly database: Database;
  readonly log: Log;
  readonly emit: Emit;
  readonly access: Access;
  /** Registers what sends a part's batched events. It runs before each answer, so that no answer is ahead of them. */
  onFlush(flush: () => void): void;
  /** Registers work that the boot waits for: before any bundle starts, or once they all have. */
  onBoot(when: BootPhase, work: () => Promise<void>): void;
  onLink(take: (offer: LinkOffer) => void): void;
  onDisconnect(listener: (caller: Caller) => void): void;
}
