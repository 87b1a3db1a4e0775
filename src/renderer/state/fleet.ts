// The host's runtimes. A page shows one of them for its whole life, so nothing of one can reach another's pages.
import { create } from 'zustand';
import type { Failure } from '../../contract/declare';
import type { FleetRow } from '../../contract/fleet';
import type { Identity } from '../../contract/users';
import { shownRuntime } from '../connection';
import { failureOf, hostClient } from './client';

interface Fleet {
  rows?: readonly FleetRow[];
  /** Whether the rows are the host's present state. */
  live: boolean;
  /** Whether the user is an admin of the default runtime. */
  manages: boolean;
  failure?: Failure;
}

export const useFleet = create<Fleet>(() => ({ live: false, manages: false }));

export const currentRuntime = shownRuntime() ?? 'default';

export async function refreshFleet(): Promise<void> {
  try {
    const { role } = await hostClient.call('session.current', {});
    useFleet.setState({ manages: role === 'admin' });
    // Before sign-in the call would be refused, and fill the audit trail.
    if (!role) return useFleet.setState({ live: false });
    useFleet.setState({ rows: await hostClient.call('fleet.list', {}), live: true, failure: undefined });
  } catch (thrown) {
    useFleet.setState({ live: false, failure: failureOf(thrown) });
  }
}

export function startFleet(): void {
  let role: Identity['role'];
  hostClient.on('fleet.changed', (rows) => useFleet.setState({ rows, live: true, failure: undefined }));
  hostClient.on('session.changed', (identity) => {
    if (identity.role !== role) void refreshFleet();
    role = identity.role;
  });
  hostClient.onLink((link) => (link === 'open' ? void refreshFleet() : useFleet.setState({ live: false })));
}

/** The address of a runtime's console. */
export const runtimeUrl = (id: string, page: string): string =>
  `${location.pathname}${id === 'default' ? '' : `?runtime=${encodeURIComponent(id)}`}#/${page}`;

/** Items and parameters are left behind, as they mean something else there. */
export const openRuntime = (id: string, page: string): void => location.assign(runtimeUrl(id, page));
