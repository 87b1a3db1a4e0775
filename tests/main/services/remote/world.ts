import {
  type BundleContext,
  EndpointDescription,
  type Properties,
  RemoteServiceAdmin,
  type RemoteServiceAdminEvent,
  RemoteServiceAdminListener,
} from '../../../../src/api';
import { endpointRows } from '../../../../src/main/runtime/links/endpoint-rows';
import { createServiceHost } from '../../../../src/main/runtime/service-host';
import type { Channel, ChannelListener } from '../../../../src/main/services/remote/protocol';
import { RemoteServices } from '../../../../src/main/services/remote/remote-services';
import { delivered, startFramework } from '../../../support/framework';

export const PERMISSION = 'org.osgi.service.remoteserviceadmin.EndpointPermission';
export const EXPORTED = { 'service.exported.interfaces': '*' };

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a proxy's methods are whatever the test exported
export type Proxy = Record<string, (...args: unknown[]) => Promise<any>>;

export const described = (more: Properties = {}) =>
  new EndpointDescription({
    'endpoint.id': 'x://1',
    objectClass: ['acme.Pump'],
    'service.imported.configs': 'x',
    ...more,
  });

/** A clock that moves only when told to. What is due at once runs by itself. */
function steppedClock() {
  const timers = new Map<() => void, number>();
  const clock = {
    time: 0,
    now: () => clock.time,
    after(ms: number, task: () => void) {
      if (ms === 0) setImmediate(task);
      else timers.set(task, clock.time + ms);
      return () => void timers.delete(task);
    },
    async step(ms: number) {
      clock.time += ms;
      for (const [task, due] of [...timers]) if (due <= clock.time && timers.delete(task)) task();
      await delivered();
    },
  };
  return clock;
}

/** Two ends in memory. While `cut`, frames are lost without a sign. */
export function channelPair() {
  const state = { cut: false };
  const listeners: ChannelListener[] = [];
  const ends = [0, 1].map((side): Channel => ({
    listen: (listener) => void (listeners[side] = listener),
    send: (text) => queueMicrotask(() => state.cut || listeners[1 - side]?.frame(text)),
    close: () => queueMicrotask(() => state.cut || listeners[1 - side]?.closed('It died.')),
  })) as [Channel, Channel];
  return { ends, state };
}

export async function startNode(id: string) {
  const app = await startFramework();
  const clock = steppedClock();
  const posted: [string, Properties][] = [];
  const host = createServiceHost(app.kernel, app.kernel.system.activation!, clock);
  const remote = new RemoteServices({ ...host, post: (...event) => void posted.push(event) }, id);
  const [provider, user] = [await app.contextOf('provider'), await app.contextOf('user')];
  const get = <S extends object = Proxy>(name: string, context: BundleContext = user) => {
    const reference = context.getServiceReference(name);
    return (reference && context.getService(reference)) as S;
  };
  const events: RemoteServiceAdminEvent[] = [];
  user.registerService(RemoteServiceAdminListener, { remoteAdminEvent: (event) => void events.push(event) });
  return {
    ...app,
    context: app.context,
    id,
    clock,
    posted,
    remote,
    provider,
    user,
    get,
    events,
    /** The types of the events since it was last asked. */
    heard: () => events.splice(0).map(({ type }) => type),
    admin: get<RemoteServiceAdmin>(RemoteServiceAdmin),
    rows: () => endpointRows(remote),
    offer: (service: object = {}, properties: Properties = EXPORTED, names: string | string[] = 'acme.Pump') =>
      provider.registerService(names, service, properties),
    endings: [] as string[],
  };
}
export type Node = Awaited<ReturnType<typeof startNode>>;

export const attach = (node: Node, name: string, channel: Channel) =>
  node.remote.peers.connect(name, channel, { connected() {}, ended: (reason) => void node.endings.push(reason) });

/** Each side names the link after the other. */
export async function link(a: Node, b: Node, suffix = '') {
  const { ends, state } = channelPair();
  const sessions = [attach(a, b.id + suffix, ends[0]), attach(b, a.id + suffix, ends[1])] as const;
  await delivered();
  return { state, sessions };
}

export async function startPair() {
  const [plant, office] = [await startNode('plant'), await startNode('office')];
  return { plant, office, ...(await link(plant, office)) };
}
