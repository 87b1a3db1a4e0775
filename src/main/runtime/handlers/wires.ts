import { callError } from '../../../contract/transport/failures';
import type { WireNode, wireProcedures, WireProperty, WireRow } from '../../../contract/wires';
import type { Channel } from '../../services/wire/channel';
import { Wires } from '../../services/wire/wires';
import type { Handlers, RuntimeContext } from '../context';
import { differ, feedOf, holdsChanges } from './feed';
import { partyRow, valueSummary, wireRow } from './wire-rows';

const SAMPLE_MS = 250;

interface Board {
  wires: WireRow[];
  nodes: WireNode[];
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
  const [wireChanges, nodeChanges] = [differ<WireRow>(({ pid }) => pid), differ<WireNode>(({ pid }) => pid)];
  const { watch, unwatch, published } = feedOf(context, SAMPLE_MS, board, (now) => {
    const changes = { wires: wireChanges(now.wires), nodes: nodeChanges(now.nodes) };
    if (Object.values(changes).some(holdsChanges)) context.emit('wires.changed', changes);
  });

  return {
    'wires.list': board,
    'wires.watch': watch,
    'wires.unwatch': unwatch,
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
