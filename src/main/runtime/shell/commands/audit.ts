import { AUDIT_OUTCOMES, type AuditEntry } from '../../../../contract/audit';
import { defineCommands, misuse, wholeNumber } from '../command';
import { table } from '../text';

const DEFAULT_COUNT = 100;

function outcomeOf(word: string): AuditEntry['outcome'] {
  const outcome = AUDIT_OUTCOMES.find((name) => name === word.toLowerCase());
  if (!outcome) throw misuse(`"${word}" is not an outcome.`, `Use one of ${AUDIT_OUTCOMES.join(', ')}.`);
  return outcome;
}

function rowOf({ time, user = '-', transport, outcome, summary, reason, count }: AuditEntry): string[] {
  // One line each, so that no text can pass for an entry of its own.
  const what = (reason ? `${summary}: ${reason}` : summary).replace(/\s+/g, ' ');
  return [new Date(time).toISOString(), user, transport, count > 1 ? `${outcome} ×${count}` : outcome, what];
}

export const commands = defineCommands([
  {
    name: 'audit',
    usage: '[COUNT]',
    summary: `Show who changed what: the newest entries, ${DEFAULT_COUNT} by default`,
    flags: {
      user: { short: 'u', value: 'USER', summary: "Only this user's" },
      outcome: { short: 'o', value: 'OUTCOME', summary: `Only one of ${AUDIT_OUTCOMES.join(', ')}` },
      search: { short: 's', value: 'WORDS', summary: 'Only those that hold each word' },
      csv: { summary: 'As CSV, and all entries by default' },
    },
    async run({ call, args: [count], flags }) {
      const filter = {
        user: flags.user as string | undefined,
        text: flags.search as string | undefined,
        outcome: typeof flags.outcome === 'string' ? outcomeOf(flags.outcome) : undefined,
        limit: count === undefined ? undefined : wholeNumber(count, 'a count'),
      };
      if (flags.csv) {
        const json = await call('audit.export', filter);
        return { text: json.csv, json };
      }
      const json = await call('audit.list', { ...filter, limit: filter.limit ?? DEFAULT_COUNT });
      return { text: table(json.map(rowOf)), json };
    },
  },
]);
