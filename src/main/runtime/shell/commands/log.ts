import { LOG_LEVELS, type LogEntry, type LogLevel } from '../../../../api/log';
import { defineCommands, misuse, wholeNumber } from '../command';
import { pickOne } from '../names';

const DEFAULT_COUNT = 1_000;

function levelOf(word: string): LogLevel {
  const level = LOG_LEVELS.find((name) => name === word.toUpperCase().replace(/ING$/, ''));
  if (!level) throw misuse(`"${word}" is not a log level.`, `Use one of ${LOG_LEVELS.join(', ').toLowerCase()}.`);
  return level;
}

function lineOf({ time, level, bundle, message, stack }: LogEntry): string {
  // Further lines are indented, so that none can pass for an entry of its own.
  const text = (stack ? `${message}\n${stack}` : message).replaceAll('\n', '\n    ');
  return `${new Date(time).toISOString()} ${level.padEnd(5)} ${bundle}: ${text}`;
}

export const commands = defineCommands([
  {
    name: 'log',
    usage: '[COUNT] [LEVEL]',
    summary: `Show the newest entries (${DEFAULT_COUNT} by default) of a level or a more severe one`,
    flags: { bundle: { short: 'b', value: 'NAME', summary: "Only this bundle's" } },
    async run(shell) {
      const [count, word] = /^\d/.test(shell.args[0] ?? '') ? shell.args : [shell.args[1], shell.args[0]];
      const { bundle } = shell.flags;
      const json = await shell.call('log.list', {
        limit: count === undefined ? DEFAULT_COUNT : Math.min(wholeNumber(count, 'a count'), 50_000),
        level: word === undefined ? undefined : levelOf(word),
        bundleId: typeof bundle === 'string' ? (await pickOne(shell, bundle)).id : undefined,
      });
      return { text: json.map(lineOf).join('\n'), json };
    },
  },
]);
