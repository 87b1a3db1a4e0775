import { setTimeout as sleep } from 'node:timers/promises';
import { failureOf } from '../../contract/transport/failures';
import { LinkClient } from '../../contract/transport/link-client';
import { dialEndpoint } from '../runtime/supervisor/dispatch';
import { Supervisor, type SupervisorOptions } from '../runtime/supervisor/supervisor';
import { readAddress } from '../server/address-file';

export interface Reached {
  readonly client: LinkClient;
  /** Stops the runtime if it was booted for this. */
  release(): Promise<void>;
}

/** The storage's holder may be a server that is still booting, or another short command. */
const LOCK_PATIENCE_MS = 5000;
const LOCK_RETRY_MS = 200;

async function join(storage: string): Promise<Reached | undefined> {
  const address = readAddress(storage);
  const client = address && (await (await import('../server/attach')).attach(address));
  return client && { client, release: async () => client.close() };
}

async function boot(options: SupervisorOptions): Promise<Reached> {
  const supervisor = new Supervisor(options);
  await supervisor.start();
  return { client: new LinkClient(dialEndpoint(supervisor, 'local')), release: () => supervisor.stop() };
}

/** The runtime that is running on the storage, or else one that is booted for the occasion. */
export async function reachRuntime(options: SupervisorOptions): Promise<Reached> {
  const deadline = performance.now() + LOCK_PATIENCE_MS;
  for (;;) {
    try {
      return (await join(options.storage)) ?? (await boot(options));
    } catch (error) {
      if (failureOf(error).code !== 'STORAGE_LOCKED' || performance.now() > deadline) throw error;
      await sleep(LOCK_RETRY_MS);
    }
  }
}
