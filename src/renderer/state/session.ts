import { create } from 'zustand';
import type { LinkState } from '../../contract/client';
import type { RuntimeStatus } from '../../contract/supervisor';
import { client } from './client';

interface Session {
  link: LinkState;
  status?: RuntimeStatus;
  /** Rises whenever what the console holds may be out of date: the link returned, or the runtime booted again. */
  epoch: number;
  /** The runtime answers calls. */
  ready: boolean;
  /** How many stores are still catching up. */
  syncing: number;
}

export const useSession = create<Session>(() => ({ link: 'connecting', epoch: 0, ready: false, syncing: 0 }));

/** Whether what is on screen is the runtime's present state. */
export const isLive = (session: Session): boolean => session.ready && session.syncing === 0;

function accept(status: RuntimeStatus): void {
  useSession.setState((before) => {
    const ready = before.link === 'open' && status.state === 'running';
    const fresh = ready && (!before.ready || status.boot !== before.status?.boot);
    return { status, ready, epoch: before.epoch + Number(fresh) };
  });
}

export function startSession(): void {
  client.on('runtime.changed', accept);
  client.onLink((link) => {
    useSession.setState({ link, ready: false });
    // The call fails only if the link drops again, and then the next `open` repeats it.
    if (link === 'open') client.call('runtime.status', {}).then(accept, () => undefined);
  });
}

/** Runs `load` at the start of each epoch. The console looks stale until it has settled. */
export function onSync(load: () => Promise<void>): void {
  const count = (by: number): void => useSession.setState(({ syncing }) => ({ syncing: syncing + by }));
  const run = (): void => {
    count(1);
    void load().finally(() => count(-1));
  };
  useSession.subscribe((now, before) => now.epoch !== before.epoch && run());
  if (useSession.getState().ready) run();
}
