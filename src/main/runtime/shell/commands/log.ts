import { LOG_LEVELS, type LogEntry, type LogLevel } from '../../../../api/log';
import { defineCommands, misuse, wholeNumber } from '../command';
import { pickOne } from '../names';
import { listing } from '../text';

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
  {
    name: 'log level',
    usage: '[LEVEL]',
    summary: 'Show the levels down to which loggers write, or set one. The level "inherit" removes a setting',
    flags: {
      bundle: { short: 'b', value: 'NAME', summary: 'For this bundle, and not for all' },
      logger: { short: 'l', value: 'LOGGER', summary: 'For this logger and those below it, and not for all' },
    },
    async run(shell) {
      const [word] = shell.args;
      const [name, logger] = [shell.flags.bundle, shell.flags.logger].map((flag) => (flag ? String(flag) : undefined));
      if (word !== undefined) {
        const level = word.toLowerCase() === 'inherit' ? undefined : levelOf(word);
        // A setting may outlast its bundle, and must still be removable.
        const known = name === undefined || (await shell.call('log.levels', {})).some(({ bundle }) => bundle === name);
        await shell.call('log.setLevel', { bundle: known ? name : (await pickOne(shell, name)).label, logger, level });
      }
      const json = await shell.call('log.levels', {});
      const rows = json.map(({ bundle = '(all)', logger = '(all)', level }) => [bundle, logger, level]);
      return {
        text: listing(['Bundle', 'Logger', 'Level'], rows, 'No level is set: loggers write down to INFO.'),
        json,
      };
    },
  },
  {
    name: 'log clear',
    summary: 'Delete every entry',
    run: async ({ call }) => ({ json: await call('log.clear', {}), text: 'The log is empty.' }),
  },
]);
