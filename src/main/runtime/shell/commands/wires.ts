import {
  filterOf,
  formatRate,
  parseProperty,
  printProperty,
  withFilter,
  withProperty,
} from '../../../../contract/wire-text';
import type { WireNode, WireProperty, WireRow } from '../../../../contract/wires';
import { defineCommands, type Invocation, misuse } from '../command';
import { didYouMean, table } from '../text';

const FILTER = { short: 'f', value: 'FILTER', summary: 'Deliver only the updates that match; "" for all' };

const titleOf = ({ pid, producer, consumer }: WireRow): string => `${pid} from ${producer} to ${consumer}`;

async function pickWire({ call }: Invocation, pid = ''): Promise<WireRow> {
  const { wires } = await call('wires.list', {});
  const wire = wires.find((each) => each.pid === pid);
  if (wire) return wire;
  const pids = wires.map((each) => each.pid);
  throw misuse(`There is no wire ${pid}.`, `${didYouMean(pid, pids)}"wire list" shows them all.`);
}

/** `KEY=VALUE` sets a property, and `KEY=` removes it. */
function edited(before: WireProperty[], settings: readonly string[], { flags }: Invocation): WireProperty[] {
  const properties = settings.reduce((all, setting) => {
    const [, key, text] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
    if (!key) throw misuse(`"${setting}" is not a property.`, 'Write it like unit=bar.');
    return withProperty(all, key, text ? parseProperty(text) : undefined);
  }, before);
  return typeof flags.filter === 'string' ? withFilter(properties, flags.filter) : properties;
}

function details(wire: WireRow): string {
  const { state, reason, scope, last, rate, counts, lastError, properties } = wire;
  const facts = [
    ['State', reason ? `${state}. ${reason}` : state],
    ['Scope', scope?.join(', ')],
    ['Last value', last && `${last.text} (${last.flavor}) at ${new Date(last.time).toISOString()}`],
    ['Rate', formatRate(rate)],
    [
      'Counts',
      Object.entries(counts)
        .map(([name, count]) => `${count} ${name}`)
        .join(', '),
    ],
    ['Last error', lastError && `${lastError.message} (${lastError.side}, ${new Date(lastError.time).toISOString()})`],
    ...properties.map(({ key, value }) => [key, printProperty(value)]),
  ];
  const known = facts.filter((fact): fact is string[] => fact[1] !== undefined);
  return `${titleOf(wire)}\n${table(known, '  ')}`;
}

function nodeLines(node: WireNode): (string | number)[][] {
  return (['producer', 'consumer'] as const).flatMap((side) => {
    const party = node[side];
    return party ? [[node.pid, side, party.flavors.join(', '), party.bundleId, party.description ?? '']] : [];
  });
}

export const commands = defineCommands([
  {
    name: 'wire list',
    summary: 'List the wires between producers and consumers',
    async run({ call }) {
      const { wires } = await call('wires.list', {});
      if (wires.length === 0) return { text: 'There are no wires. "wire create" makes one.', json: wires };
      const rows = wires.map((wire) => {
        const { pid, producer, consumer, state, last, rate, properties } = wire;
        return [pid, producer, consumer, state, last?.text ?? '', formatRate(rate), filterOf(properties)];
      });
      const reasons = wires.flatMap(({ pid, reason }) => (reason ? [`${pid}: ${reason}`] : []));
      const header = ['Wire', 'Producer', 'Consumer', 'State', 'Last value', 'Rate', 'Filter'];
      return { text: [table([header, ...rows]), ...reasons].join('\n'), json: wires };
    },
  },
  {
    name: 'wire show',
    usage: 'WIRE',
    summary: "Show a wire's state, counts and properties",
    async run(shell) {
      const json = await pickWire(shell, shell.args[0]);
      return { text: details(json), json };
    },
  },
  {
    name: 'wire services',
    summary: 'List the registered producers and consumers',
    async run({ call }) {
      const json = (await call('wires.list', {})).nodes.filter((node) => node.producer ?? node.consumer);
      if (json.length === 0) return { text: 'No producer or consumer is registered.', json };
      return { text: table([['PID', 'Role', 'Flavors', 'Bundle', 'Description'], ...json.flatMap(nodeLines)]), json };
    },
  },
  {
    name: 'wire create',
    usage: 'PRODUCER CONSUMER [KEY=VALUE...]',
    summary: 'Wire a producer to a consumer, by their PIDs',
    flags: {
      filter: FILTER,
      pid: { value: 'WIRE', summary: 'Name the wire, so that repeating the line makes no second one' },
    },
    async run(shell) {
      const [producer = '', consumer = '', ...settings] = shell.args;
      const pid = typeof shell.flags.pid === 'string' ? shell.flags.pid : undefined;
      const json = await shell.call('wires.create', {
        producer,
        consumer,
        pid,
        properties: edited([], settings, shell),
      });
      return { text: `Created ${titleOf(json)}. ${json.reason ?? 'It is connected.'}`, json };
    },
  },
  {
    name: 'wire update',
    usage: 'WIRE [KEY=VALUE...]',
    summary: "Change a wire's filter or properties; KEY= removes one",
    flags: { filter: FILTER },
    async run(shell) {
      const [name, ...settings] = shell.args;
      const { pid, properties } = await pickWire(shell, name);
      if (settings.length === 0 && shell.flags.filter === undefined)
        throw misuse('wire update: nothing to change.', 'Give KEY=VALUE or --filter.');
      const json = await shell.call('wires.update', { pid, properties: edited(properties, settings, shell) });
      return { text: details(json), json };
    },
  },
  {
    name: 'wire delete',
    usage: 'WIRE...',
    summary: 'Delete wires',
    async run(shell) {
      const json = await Promise.all([...new Set(shell.args)].map((pid) => pickWire(shell, pid)));
      for (const { pid } of json) await shell.call('wires.delete', { pid });
      return { text: json.map((wire) => `Deleted ${titleOf(wire)}.`).join('\n'), json };
    },
  },
  {
    name: 'wire poll',
    usage: 'WIRE',
    summary: "Ask a wire's producer for its value now",
    async run(shell) {
      const json = await shell.call('wires.poll', { pid: (await pickWire(shell, shell.args[0])).pid });
      return { text: json.text, json };
    },
  },
  {
    name: 'wire place',
    usage: 'PID X Y',
    summary: "Move a producer or consumer on the console's canvas",
    async run({ call, args: [pid = '', ...coordinates] }) {
      const [x = NaN, y = NaN] = coordinates.map(Number);
      if (!Number.isFinite(x + y)) throw misuse('wire place: X and Y must be numbers.', 'Put -- before negative ones.');
      await call('wires.place', { nodes: [{ pid, x, y }] });
      return { text: `Placed ${pid} at ${x}, ${y}.`, json: { pid, x, y } };
    },
  },
]);
