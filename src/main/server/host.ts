import { messageOf } from '../../api/errors';
import type { Address } from '../../contract/transport/websocket';
import { Supervisor, type SupervisorOptions } from '../runtime/supervisor/supervisor';
import { removeAddress, writeAddress } from './address-file';
import { onInvitedPort } from './link-route';
import { startServer } from './server';

/** A runtime with its server, as `mortise serve` and the desktop both run it. */
export interface Host {
  readonly supervisor: Supervisor;
  readonly address: Address;
  close(): Promise<void>;
}

/** Listens first, so that a port in use leaves the storage untouched. The caller starts the supervisor. */
export async function openHost(options: SupervisorOptions, port: number): Promise<Host> {
  const supervisor = new Supervisor(options);
  const { storage } = supervisor.status;
  const server = await onInvitedPort(storage, port, (chosen) => startServer(supervisor, { port: chosen }));
  const { address } = server;
  supervisor.advertise(address.origin);

  // Only a running runtime holds the storage's lock, and with it the right to the file.
  supervisor.subscribe((name) => {
    if (name !== 'runtime.changed' || supervisor.status.state !== 'running') return;
    try {
      writeAddress(storage, address);
    } catch (error) {
      console.error(`mortise: "mortise exec" will not find this runtime: ${messageOf(error)}`);
    }
  });

  async function close(): Promise<void> {
    try {
      await supervisor.stop();
    } finally {
      await server.close();
      removeAddress(storage, address);
    }
  }

  return { supervisor, address, close };
}
