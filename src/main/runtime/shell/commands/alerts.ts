import type { Alert, Threshold } from '../../../../contract/monitoring/alerts';
import { conditionText } from '../../../../contract/monitoring/terms';
import { type Command, defineCommands, type Invocation, misuse, wholeNumber } from '../command';
import { decimal, duration, isoTime, oneLine, oneOf, seriesOf, textFlag } from '../monitoring-text';
import { listing, plural } from '../text';

const ALERT_HEADINGS = ['ID', 'Raised', 'State', 'Seen', 'Severity', 'Threshold', 'Value'];
const alertCells = ({
  id,
  threshold,
  value = '',
  raisedAt,
  resolvedAt,
  acknowledgedAt,
}: Alert): (string | number)[] => [
  id,
  isoTime(raisedAt),
  resolvedAt === undefined ? 'firing' : 'resolved',
  acknowledgedAt === undefined ? 'new' : 'acknowledged',
  threshold.severity ?? 'warning',
  oneLine(`${threshold.name}: ${threshold.variable} ${conditionText(threshold)}`),
  oneLine(String(value)),
];

function thresholdOf({ args: [name = '', series = '', word, text], flags }: Invocation): Threshold {
  const condition = oneOf(word, ['above', 'below', 'equals', 'absent']);
  if ((condition === 'absent') !== (text === undefined))
    throw misuse(`"${condition}" takes ${text === undefined ? 'a' : 'no'} value.`, '"help threshold set" says more.');
  const held = textFlag(flags.for);
  return {
    name,
    ...seriesOf(series),
    condition,
    value: condition === 'equals' ? text : decimal(text),
    forSeconds: held === undefined ? undefined : duration(held),
    hysteresis: decimal(textFlag(flags.hysteresis)),
    severity: flags.critical ? 'critical' : undefined,
  };
}

async function existing({ call, args: [name = ''] }: Invocation): Promise<Threshold | undefined> {
  return (await call('thresholds.list', {})).find(({ threshold }) => threshold.name === name.trim())?.threshold;
}

const pausing = (verb: string, summary: string, paused: true | undefined): Command => ({
  name: `threshold ${verb}`,
  usage: 'NAME',
  summary,
  async run(shell) {
    const before = await existing(shell);
    if (!before) throw misuse(`There is no threshold "${shell.args[0]}".`, '"threshold list" shows them.');
    const json = await shell.call('thresholds.save', { threshold: { ...before, paused }, replaces: before.name });
    return { text: `${before.name} is ${paused ? 'paused' : 'watched again'}.`, json };
  },
});

export const commands = defineCommands([
  {
    name: 'alerts',
    summary: 'List the alerts, oldest first',
    flags: { firing: { summary: 'Only those that are not resolved' } },
    async run({ call, flags }) {
      const json = (await call('alerts.list', {})).filter(
        ({ resolvedAt }) => !flags.firing || resolvedAt === undefined,
      );
      return { text: listing(ALERT_HEADINGS, json.map(alertCells), 'There are no alerts.'), json };
    },
  },
  {
    name: 'alerts ack',
    usage: '[ID...]',
    summary: 'Acknowledge alerts, by default all',
    async run({ call, args }) {
      const ids = args.length > 0 ? args.map((id) => wholeNumber(id, "an alert's id")) : undefined;
      const json = await call('alerts.acknowledge', { ids });
      return { text: `Acknowledged ${plural(json.acknowledged, 'alert')}.`, json };
    },
  },
  {
    name: 'threshold list',
    summary: 'List the thresholds with their states',
    async run({ call }) {
      const json = await call('thresholds.list', {});
      const rows = json.map(({ threshold, state }) =>
        [threshold.name, state, threshold.variable, conditionText(threshold)].map(oneLine),
      );
      return { text: listing(['Name', 'State', 'Variable', 'Condition'], rows, 'There are no thresholds.'), json };
    },
  },
  {
    name: 'threshold set',
    usage: 'NAME PATH CONDITION [VALUE]',
    summary: 'Alert when a variable is above, below, equals or absent. Put -- before a negative VALUE',
    flags: {
      for: { value: 'DURATION', summary: 'How long the condition has to hold' },
      hysteresis: { value: 'AMOUNT', summary: 'How far the value has to come back' },
      critical: { summary: 'More than a warning' },
    },
    async run(shell) {
      const threshold = thresholdOf(shell);
      const json = await shell.call('thresholds.save', { threshold, replaces: (await existing(shell))?.name });
      return { text: `${threshold.name}: ${threshold.variable} ${conditionText(threshold)}.`, json };
    },
  },
  pausing('pause', 'Stop judging a threshold, and resolve its alert', true),
  pausing('resume', 'Judge a paused threshold again', undefined),
  {
    name: 'threshold delete',
    usage: 'NAME',
    summary: 'Delete a threshold. Its alerts stay in the history',
    async run({ call, args: [name = ''] }) {
      return { json: await call('thresholds.delete', { name }), text: `Deleted ${name}.` };
    },
  },
]);
