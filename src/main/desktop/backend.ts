import type { HostDial } from '../../contract/transport/link';
import { dialServer, findRunning } from '../server/attach';
import { openHost } from '../server/host';
import { SAFE_IGNORED, supervisorOptions, type DesktopFlags } from '../server/options';
import { forkUtility } from './fork';

/** What the window talks to. */
export interface Backend {
  readonly dial: HostDial;
  close(): Promise<void>;
}

/** Attaches to the given server or to the one that holds the storage, and otherwise runs the runtime here. */
export async function openBackend(flags: DesktopFlags): Promise<Backend> {
  const address = flags.connect ?? (await findRunning(flags.storage, flags.demo));
  if (address) {
    if (flags.safe) console.error(SAFE_IGNORED);
    const dial: HostDial = (listener, runtime = address.runtime) => dialServer({ ...address, runtime })(listener);
    return { dial, close: () => Promise.resolve() };
  }
  const { supervisor, fleet, close } = await openHost({ ...supervisorOptions(flags), fork: forkUtility }, 0);
  // The console shows a failed boot from the runtime's status, and offers to try again.
  supervisor.start().catch(() => undefined);
  return { dial: (listener, runtime) => fleet.dial(runtime, 'desktop')(listener), close };
}
