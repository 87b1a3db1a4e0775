import { basename } from 'node:path';
import { MessageChannel } from 'node:worker_threads';
import type { Supervisor } from '../supervisor/supervisor';
import type { LinkOffer } from './offer';

function hand(supervisor: Supervisor, offer: LinkOffer): void {
  // A runtime that is down has no links, and gets a new one when it runs again.
  supervisor.link(offer).catch(() => offer.port?.close());
}

/**
 * Keeps two runtimes linked whenever both run, until the function that it returns is called. Each shows the link as
 * `local:NAME`, by the other's name, which is that of its storage folder unless given. No two peers of one runtime may
 * share a name.
 */
export function linkLocally(
  a: Supervisor,
  b: Supervisor,
  [nameOfA, nameOfB]: readonly [string, string] = [basename(a.status.storage), basename(b.status.storage)],
): () => void {
  if (a === b) throw new RangeError('A runtime cannot be linked to itself.');
  let linkedBoots: string | undefined;

  function connect(): void {
    const boots = `${a.status.boot} ${b.status.boot}`;
    if (a.status.state !== 'running' || b.status.state !== 'running' || boots === linkedBoots) return;
    linkedBoots = boots;
    const { port1, port2 } = new MessageChannel();
    hand(a, { kind: 'local', name: nameOfB, port: port1 });
    hand(b, { kind: 'local', name: nameOfA, port: port2 });
  }

  const subscriptions = [a, b].map((supervisor) =>
    supervisor.subscribe((name) => name === 'runtime.changed' && connect()),
  );
  connect();
  return () => {
    for (const unsubscribe of subscriptions) unsubscribe();
    hand(a, { kind: 'local', name: nameOfB });
    hand(b, { kind: 'local', name: nameOfA });
  };
}
