import type { Dial } from '../../contract/transport/link';
import { dialEndpoint } from '../runtime/supervisor/dispatch';
import { dialServer, findRunning } from '../server/attach';
import { openHost } from '../server/host';
import { supervisorOptions, type DesktopFlags } from '../server/options';

/** What the window talks to. */
export interface Backend {
  readonly dial: Dial;
  close(): Promise<void>;
}

/** Attaches to the given server or to the one that holds the storage, and otherwise runs the runtime here. */
export async function openBackend(flags: DesktopFlags): Promise<Backend> {
  const address = flags.connect ?? (await findRunning(flags.storage, flags.demo));
  if (address) return { dial: dialServer(address), close: () => Promise.resolve() };
  const { supervisor, close } = await openHost(supervisorOptions(flags), 0);
  // The console shows a failed boot from the runtime's status, and offers to try again.
  supervisor.start().catch(() => undefined);
  return { dial: dialEndpoint(supervisor, 'desktop'), close };
}
