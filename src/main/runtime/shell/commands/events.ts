import type { SeenEvent } from '../../../../contract/events';
import { readAssignment } from '../assignments';
import { defineCommands, misuse, wholeNumber } from '../command';
import { plural, table } from '../text';

function lineOf({ time, topic, publisher, properties }: SeenEvent): string {
  const values = properties.map(({ key, value }) => `${key}=${value}`).join(', ');
  return `${new Date(time).toISOString()} ${topic} from ${publisher} ${values}`.replaceAll('\n', '\n    ').trimEnd();
}

function within(flag: string | boolean | undefined, what: string, fallback: number, most: number): number {
  const value = typeof flag === 'string' ? wholeNumber(flag, `a number of ${what}`) : fallback;
  if (value < 1 || value > most)
    throw misuse(`A watch lasts for 1 to ${most} ${what}.`, 'The Events page has no such limit.');
  return value;
}

export const commands = defineCommands([
  {
    name: 'event send',
    usage: 'TOPIC [KEY[:TYPE]=VALUE...]',
    summary: 'Send an event, and wait for its handlers',
    flags: { post: { summary: 'Queue it instead, and do not wait' } },
    async run({ call, args: [topic = '', ...words], flags }) {
      const properties = words.map((word) => readAssignment(word));
      const json = await call('events.send', { topic, properties, synchronous: !flags.post });
      return { text: `${flags.post ? 'Posted' : 'Sent'} to ${plural(json.handlers, 'handler')}.`, json };
    },
  },
  {
    name: 'event watch',
    usage: '[TOPIC...]',
    summary: 'Show the events of the next seconds. A topic may end in /*',
    flags: {
      filter: { short: 'f', value: 'FILTER', summary: 'Only those whose properties match' },
      seconds: { short: 's', value: 'N', summary: 'How long to watch (5 by default)' },
      count: { short: 'n', value: 'N', summary: 'End after this many (1000 by default)' },
    },
    async run({ call, args, flags }) {
      const { events } = await call('events.collect', {
        topics: args.length > 0 ? [...args] : ['*'],
        filter: typeof flags.filter === 'string' ? flags.filter : undefined,
        ms: within(flags.seconds, 'seconds', 5, 60) * 1_000,
        count: within(flags.count, 'events', 1_000, 1_000),
      });
      return { text: events.map(lineOf).join('\n') || 'No event came.', json: events };
    },
  },
  {
    name: 'event handlers',
    summary: 'List the event handlers, and how they are doing',
    async run({ call }) {
      const json = await call('events.handlers', {});
      const labels = new Map((await call('bundles.list', {})).map(({ id, label }) => [id, label]));
      const rows = json.map(({ id, bundleId, topics, filter = '', state, delivered, waiting, dropped, ...faults }) => [
        ...[id, labels.get(bundleId) ?? '', `${topics.join(' ')} ${filter}`, state],
        ...[delivered, faults.failed + faults.timedOut, waiting, dropped],
      ]);
      const header = ['ID', 'Bundle', 'Topics', 'State', 'Delivered', 'Failed', 'Waiting', 'Dropped'];
      const problems = json.flatMap(({ id, problem }) => (problem ? `${id}: ${problem}` : []));
      return { text: rows.length > 0 ? [table([header, ...rows]), ...problems].join('\n') : 'No handlers.', json };
    },
  },
]);
