import { CallError } from '../../contract/client';
import { consoleUrl } from '../../contract/transport/websocket';
import type { Fork } from '../runtime/supervisor/fork';
import type { Supervisor } from '../runtime/supervisor/supervisor';
import { openHost } from '../server/host';
import { supervisorOptions, type RuntimeFlags } from '../server/options';
import { printError } from './report';
import { onStopSignal } from './stop-signals';

/** Nobody may be watching the console, so each crash is also told on stderr. */
function reportCrashes(supervisor: Supervisor): void {
  let reported: unknown;
  supervisor.subscribe(() => {
    const { state, boot, failure } = supervisor.status;
    // Where the first boot or the stop fails, the command itself fails with that.
    if (!failure || failure === reported || state === 'stopped' || (state === 'failed' && boot === 0)) return;
    reported = failure;
    printError(new CallError(failure));
  });
}

/** Serves a runtime until a signal comes. */
export async function serveUntilStopped(flags: RuntimeFlags, port: number, fork?: Fork): Promise<void> {
  const stopped = new Promise<void>((resolve) => onStopSignal(resolve));
  const host = await openHost({ ...supervisorOptions(flags), fork }, port);
  reportCrashes(host.supervisor);
  try {
    const booted = host.supervisor.start().then(() => true);
    if (await Promise.race([booted, stopped])) console.log(consoleUrl(host.address));
    await stopped;
  } finally {
    await host.close();
  }
}
