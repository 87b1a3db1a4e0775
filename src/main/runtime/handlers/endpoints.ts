import { randomUUID } from 'node:crypto';
import { realpathSync } from 'node:fs';
import { type RemoteServiceAdminEvent, RemoteServiceAdminListener } from '../../../api';
import type { EndpointBoard, endpointProcedures, EndpointRow, LinkRow } from '../../../contract/endpoints';
import { explain } from '../../services/remote/provider';
import { RemoteServices } from '../../services/remote/remote-services';
import type { Handlers, RuntimeContext } from '../context';
import { batched } from '../deltas';
import { endpointRows } from '../links/endpoint-rows';
import { digestOf } from '../links/invitation';
import type { LinkParts } from '../links/link';
import { Links } from '../links/links';
import { logAs } from '../logging';
import { differ, feedOf, holdsChanges } from './feed';

const SAMPLE_MS = 500;
const MAX_LOGGED = 1000;

/** It takes in the storage's path, so that a copy of the folder is another runtime. */
function runtimeIdOf({ services, options }: RuntimeContext): string {
  const stored = services.documents<string>('remote');
  if (stored.get('seed') === undefined) stored.set('seed', randomUUID());
  return digestOf(`${stored.get('seed')} ${realpathSync(options.storage)}`).slice(0, 12);
}

/** Each change of the policy tries failed exports again, so a failure is logged only when it is new. */
function logFailures({ services }: RuntimeContext, log: LinkParts['log']): void {
  const logged = new Map<string, string>();
  services.context.registerService(RemoteServiceAdminListener, {
    remoteAdminEvent({ type, endpoint, exception }: RemoteServiceAdminEvent) {
      if (!exception) return void logged.delete(endpoint.getId());
      const message = `${type.startsWith('EXPORT') ? 'Exporting' : 'Importing'} ${endpoint}: ${explain(exception)}`;
      if (logged.get(endpoint.getId()) !== message) log('WARN', message);
      if (logged.size === MAX_LOGGED) logged.clear();
      logged.set(endpoint.getId(), message);
    },
  });
}

export function endpointHandlers(context: RuntimeContext): Handlers<typeof endpointProcedures> {
  const { services: host, kernel } = context;
  const log: LinkParts['log'] = (level, message) => logAs(context.log, kernel.system, level, 'Remote', message);
  const remote = new RemoteServices(host, runtimeIdOf(context));
  const links = new Links({ peers: remote.peers, clock: host.clock, log }, host.documents('links'), context.options);
  const policyChanged = batched(context, () => remote.review());
  host.own(kernel.security.observe(() => policyChanged('policy')));
  host.own(() => links.close());
  context.onLink((offer) => links.take(offer));
  logFailures(context, log);

  const board = (): EndpointBoard => ({ links: links.rows(), endpoints: endpointRows(remote) });
  const [linkChanges, endpointChanges] = [differ<LinkRow>(({ name }) => name), differ<EndpointRow>(({ key }) => key)];
  const { watch, unwatch, published } = feedOf(context, SAMPLE_MS, board, (now) => {
    const changes = endpointChanges(now.endpoints);
    if ([linkChanges(now.links), changes].some(holdsChanges))
      context.emit('endpoints.changed', { links: now.links, ...changes });
  });
  function end(name: string, kind: 'invited' | 'added'): Record<string, never> {
    links.end(name, kind);
    return published({});
  }

  return {
    'endpoints.list': board,
    'endpoints.watch': watch,
    'endpoints.unwatch': unwatch,
    'links.invite': ({ name }) => published({ invitation: links.invite(name) }),
    'links.add': async ({ name, invitation }) => published(await links.add(name, invitation)),
    'links.remove': ({ name }) => end(name, 'added'),
    'links.revoke': ({ name }) => end(name, 'invited'),
  };
}
