import { useEffect } from 'react';
import { create } from 'zustand';
import type { Output, Payload } from '../../../contract';
import type { Failure } from '../../../contract/declare';
import type { WireNode, WireRow } from '../../../contract/wires';
import { client, failureOf } from '../../state/client';
import { useSession } from '../../state/session';
import type { Link } from './layout';

interface Board {
  wires: ReadonlyMap<string, WireRow>;
  nodes: ReadonlyMap<string, WireNode>;
  /** The wires' ends alone. It stays the same object while only values change, so the canvas is not laid out again. */
  links: readonly Link[];
  loaded: boolean;
  failure?: Failure;
}

export const useBoard = create<Board>(() => ({ wires: new Map(), nodes: new Map(), links: [], loaded: false }));

function merged<R extends { pid: string }>(
  rows: ReadonlyMap<string, R>,
  { upserted, removed = [] }: { upserted: R[]; removed?: string[] },
): ReadonlyMap<string, R> {
  if (upserted.length + removed.length === 0) return rows;
  const next = new Map(rows);
  for (const row of upserted) next.set(row.pid, row);
  for (const pid of removed) next.delete(pid);
  return next;
}

function show(wires: Board['wires'], nodes: Board['nodes']): void {
  const before = useBoard.getState().links;
  const links = [...wires.values()].map(({ pid, producer, consumer }) => ({ pid, producer, consumer }));
  const same = JSON.stringify(links) === JSON.stringify(before);
  useBoard.setState({ wires, nodes, links: same ? before : links, loaded: true, failure: undefined });
}

function replace({ wires, nodes }: Output<'wires.watch'>): void {
  show(merged(new Map(), { upserted: wires }), merged(new Map(), { upserted: nodes }));
}

function apply(changes: Payload<'wires.changed'>): void {
  const { wires, nodes, loaded } = useBoard.getState();
  if (loaded) show(merged(wires, changes.wires), merged(nodes, changes.nodes));
}

/** Has the runtime send summaries while the component is mounted and the window can be seen. */
export function useWatch(): void {
  const epoch = useSession((session) => (session.ready ? session.epoch : undefined));
  useEffect(() => {
    if (epoch === undefined) return;
    // If this fails the connection has gone, and the watch with it.
    const unwatch = (): void => void client.call('wires.unwatch', {}).catch(() => undefined);
    const follow = (): void => {
      if (document.hidden) return unwatch();
      client.call('wires.watch', {}).then(replace, (thrown) => {
        if (useSession.getState().ready) useBoard.setState({ failure: failureOf(thrown) });
      });
    };
    const unsubscribe = client.on('wires.changed', apply);
    document.addEventListener('visibilitychange', follow);
    follow();
    return () => {
      document.removeEventListener('visibilitychange', follow);
      unsubscribe();
      unwatch();
    };
  }, [epoch]);
}
