import { messageOf } from '../../api/errors';
import type { Address } from '../../contract/transport/websocket';
import { Fleet } from '../runtime/fleet/fleet';
import { storagesOf } from '../runtime/fleet/roster';
import { readInvitedPort } from '../runtime/links/invited-port';
import { Supervisor, type SupervisorOptions } from '../runtime/supervisor/supervisor';
import { removeAddress, writeAddress } from './address-file';
import { AttachedServer, findServer } from './attached-server';
import { onInvitedPort } from './link-route';
import { RUNTIMES_PATH, type Server, startServer } from './server';

/** The runtimes of one host with their server, as `mortise serve` and the desktop both run them. */
export interface Host {
  /** That of the default runtime. */
  readonly supervisor: Supervisor;
  readonly fleet: Fleet;
  readonly address: Address;
  close(): Promise<void>;
}

/** Lets `exec` find the runtime by its storage. Gives what undoes that. */
function publish(supervisor: Supervisor, address: Address): () => void {
  const { storage } = supervisor.status;
  supervisor.advertise(address.origin + (address.runtime ? RUNTIMES_PATH + address.runtime : ''));
  supervisor.subscribe((name) => {
    if (name !== 'runtime.changed') return;
    const { state } = supervisor.status;
    try {
      // Only a running runtime holds the storage's lock, and with it the right to the file.
      if (state === 'running') writeAddress(storage, address);
      // The default runtime's stays, as the way to the host.
      else if (address.runtime && (state === 'stopped' || state === 'failed')) removeAddress(storage, address);
    } catch (error) {
      console.error(`mortise: "mortise exec" will not find this runtime: ${messageOf(error)}`);
    }
  });
  return () => removeAddress(storage, address);
}

/** The others start once the default runtime has shown that no other host has its storage. */
function resumeAfterBoot(fleet: Fleet, safe: boolean | undefined): void {
  const unsubscribe = fleet.home.subscribe(() => {
    const { state, failure } = fleet.home.status;
    if (state !== 'running' && (state !== 'failed' || failure?.code === 'STORAGE_LOCKED')) return;
    unsubscribe();
    try {
      fleet.resume(safe);
    } catch (error) {
      console.error(`mortise: only the default runtime starts. ${messageOf(error)}`);
    }
  });
}

/** Listens first, so that a port in use leaves the storage untouched. The caller starts the supervisor. */
export async function openHost(options: SupervisorOptions, port: number): Promise<Host> {
  const supervisor = new Supervisor(options);
  const { storage } = supervisor.status;
  const { worker, watchdogMs, backoffMs, fork } = options;
  const fleet = new Fleet(supervisor, {
    options: { worker, watchdogMs, backoffMs, fork },
    publish: (runtime, other) => publish(other, { ...server.address, runtime }),
    findServer: (url) => findServer(url, server.address),
    attach: (target, changed) => new AttachedServer(target, changed),
  });
  const inviting = storagesOf(storage).find(readInvitedPort) ?? storage;
  const server: Server = await onInvitedPort(inviting, port, (chosen) =>
    startServer(supervisor, { port: chosen, fleet }),
  );
  const unpublish = publish(supervisor, server.address);
  resumeAfterBoot(fleet, options.safe);

  async function close(): Promise<void> {
    try {
      await fleet.close();
    } finally {
      await server.close();
      unpublish();
    }
  }

  return { supervisor, fleet, address: server.address, close };
}
