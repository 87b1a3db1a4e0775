import { callError } from '../../../contract/transport/failures';
import type { WireNode, wireProcedures, WireProperty, WireRow } from '../../../contract/wires';
import type { Channel } from '../../services/wire/channel';
import { Wires } from '../../services/wire/wires';
import type { Handlers, RuntimeContext } from '../context';
import type { Caller } from '../thread';
import { partyRow, valueSummary, wireRow } from './wire-rows';

const SAMPLE_MS = 250;

interface Board {
  wires: WireRow[];
  nodes: WireNode[];
}

/** Gives what differs from the rows that it was given last. */
function differ<R extends { pid: string }>(): (rows: R[]) => { upserted: R[]; removed: string[] } {
  let sent = new Map<string, string>();
  return (rows) => {
    const before = sent;
    sent = new Map(rows.map((row) => [row.pid, JSON.stringify(row)]));
    return {
      upserted: rows.filter(({ pid }) => before.get(pid) !== sent.get(pid)),
      removed: [...before.keys()].filter((pid) => !sent.has(pid)),
    };
  };
}

/** Samples the board while any console watches, so that its cost does not depend on how fast values flow. */
function feedOf({ services, emit, onDisconnect }: RuntimeContext, board: () => Board) {
  const watchers = new Set<string>();
  const [wireChanges, nodeChanges] = [differ<WireRow>(), differ<WireNode>()];
  let cancel: (() => void) | undefined;

  function publish(): void {
    cancel?.();
    if (watchers.size === 0) return;
    cancel = services.clock.after(SAMPLE_MS, publish);
    const now = board();
    const [wires, nodes] = [wireChanges(now.wires), nodeChanges(now.nodes)];
    if ([wires, nodes].some(({ upserted, removed }) => upserted.length + removed.length > 0))
      emit('wires.changed', { wires, nodes });
  }
  function unwatch({ connection }: Caller): void {
    if (watchers.delete(connection)) publish();
  }
  onDisconnect(unwatch);
  return { publish, unwatch, watch: ({ connection }: Caller) => void watchers.add(connection) };
}

const entriesOf = (properties: readonly WireProperty[] = []): [string, unknown][] =>
  properties.map(({ key, value }) => [key, value]);

export function wireHandlers(context: RuntimeContext): Handlers<typeof wireProcedures> {
  const host = context.services;
  const wires = new Wires(host);
  const { switchboard } = wires;
  const stored = host.documents<{ x: number; y: number }>('wire.positions');
  const positions = new Map(stored.entries());
  const rowOf = (channel: Channel): WireRow => wireRow(channel, switchboard, host.clock.now());
  const nodeOf = (pid: string): WireNode => ({
    pid,
    producer: partyRow(switchboard.partyOf('producer', pid)),
    consumer: partyRow(switchboard.partyOf('consumer', pid)),
    position: positions.get(pid),
  });

  function board(): Board {
    const rows = wires.all().map(rowOf);
    const pids = new Set([...switchboard.pids(), ...rows.flatMap(({ producer, consumer }) => [producer, consumer])]);
    return { wires: rows, nodes: [...pids].sort().map(nodeOf) };
  }
  function channelOf(pid: string): Channel {
    const channel = wires.get(pid);
    if (!channel) throw callError('NOT_FOUND', `There is no wire ${pid}.`, '"wire list" shows them all.');
    return channel;
  }
  const feed = feedOf(context, board);
  /** No answer is ahead of the events. */
  function published<T>(answer: T): T {
    feed.publish();
    return answer;
  }

  return {
    'wires.list': board,
    'wires.watch'(_, caller) {
      feed.watch(caller);
      return published(board());
    },
    'wires.unwatch'(_, caller) {
      feed.unwatch(caller);
      return {};
    },
    'wires.create': ({ producer, consumer, properties, pid }) =>
      published(rowOf(wires.create(producer, consumer, entriesOf(properties), pid))),
    'wires.update'({ pid, properties }) {
      wires.update(channelOf(pid), entriesOf(properties));
      return published(rowOf(channelOf(pid)));
    },
    'wires.delete'({ pid }) {
      const row = rowOf(channelOf(pid));
      wires.delete(channelOf(pid));
      return published(row);
    },
    async 'wires.poll'({ pid }) {
      const channel = channelOf(pid);
      const polled = published(await channel.poll());
      if ('value' in polled) return valueSummary(polled.value);
      throw callError('NO_VALUE', polled.problem, channel.connection ? undefined : rowOf(channel).reason);
    },
    'wires.place'({ nodes }) {
      host.transaction(() => nodes.forEach(({ pid, x, y }) => stored.set(pid, { x, y })));
      for (const { pid, x, y } of nodes) positions.set(pid, { x, y });
      return published({});
    },
  };
}
