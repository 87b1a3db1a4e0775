import { useEffect } from 'react';
import { create } from 'zustand';
import type { Payload } from '../../../contract';
import type { Failure } from '../../../contract/declare';
import type { EndpointBoard } from '../../../contract/endpoints';
import { href } from '../../state/address';
import { client, failureOf } from '../../state/client';
import { navigate, useRoute } from '../../state/route';
import { useSession } from '../../state/session';

export const useEndpoints = create<EndpointBoard & { loaded: boolean; failure?: Failure }>(() => ({
  links: [],
  endpoints: [],
  loaded: false,
}));

function apply({ links, upserted, removed }: Payload<'endpoints.changed'>): void {
  const rows = new Map([...useEndpoints.getState().endpoints, ...upserted].map((row) => [row.key, row]));
  for (const key of removed) rows.delete(key);
  useEndpoints.setState({ links, endpoints: [...rows.values()] });
}

/** Has the runtime send changes while the component is mounted. */
export function useWatchEndpoints(): void {
  const [ready, epoch] = [useSession((session) => session.ready), useSession((session) => session.epoch)];
  useEffect(() => {
    if (!ready) return;
    const unsubscribe = client.on('endpoints.changed', apply);
    client.call('endpoints.watch', {}).then(
      (board) => useEndpoints.setState({ ...board, loaded: true, failure: undefined }),
      (thrown) => useSession.getState().ready && useEndpoints.setState({ failure: failureOf(thrown) }),
    );
    return () => {
      unsubscribe();
      client.call('endpoints.unwatch', {}).catch(() => undefined);
    };
  }, [ready, epoch]);
}

/** The page's item is an endpoint's key, or this. */
export const linkKey = (name: string): string => `link ${name}`;

export const hrefOf = (key: string): string => href('endpoints', key, useRoute.getState().params);

export const showLink = (name: string): void => navigate(hrefOf(linkKey(name)));
