import { matchesPart, splitPath } from '../../../../api/monitor/paths';
import { durationText, MAX_RETENTION_HOURS, scheduleText } from '../../../../contract/monitoring/terms';
import type { JobRow, VariableRow } from '../../../../contract/monitoring/variables';
import { defineCommands, misuse, wholeNumber } from '../command';
import { duration, isoTime, oneLine, textFlag } from '../monitoring-text';
import { listing, plural } from '../text';

function matching(pattern: string): (row: VariableRow) => boolean {
  const parts = splitPath(pattern.includes('/') ? pattern : `${pattern}/*`, true);
  return ({ path }) => path.split('/').every((id, index) => matchesPart(parts[index] ?? '', id));
}

const JOB_HEADINGS = ['ID', 'State', 'Initiator', 'Origin', 'Schedule', 'Reports', 'Paths'];
const jobCells = (job: JobRow): (string | number)[] => [
  job.id,
  job.state,
  oneLine(job.initiator),
  job.isLocal ? 'local' : 'remote',
  scheduleText(job),
  job.schedule > 0 && job.count > 0 ? `${job.reports} of ${job.count}` : String(job.reports),
  job.paths.join(' '),
];

export const commands = defineCommands([
  {
    name: 'monitor list',
    usage: '[PATTERN]',
    summary: 'List the status variables, or those of a PID or a path whose parts may end in *',
    async run({ call, args: [pattern = '*'] }) {
      const json = (await call('monitor.variables', {})).filter(matching(pattern));
      const rows = json.map(({ path, type = '', method = '', value = '', unit = '', error }) => [
        path,
        type,
        method,
        oneLine(error ?? `${String(value)} ${unit}`),
      ]);
      return { text: listing(['Path', 'Type', 'Method', 'Value'], rows, 'No status variable matches.'), json };
    },
  },
  {
    name: 'monitor get',
    usage: 'PATH',
    summary: 'Read a status variable now',
    async run({ call, args: [path = ''] }) {
      const json = await call('monitor.read', { path });
      return { text: json.text, json };
    },
  },
  {
    name: 'monitor reset',
    usage: 'PATH',
    summary: 'Reset a status variable',
    async run({ call, args: [path = ''] }) {
      const json = await call('monitor.reset', { path });
      if (!json.reset) throw misuse(`${path} was not reset.`, 'Its Monitorable does not offer that.');
      return { text: `Reset ${path}.`, json };
    },
  },
  {
    name: 'monitor events',
    usage: 'PATTERN on|off',
    summary: 'Switch the events for changes of variables, until the next restart',
    async run({ call, args: [path = '', word] }) {
      if (word !== 'on' && word !== 'off') throw misuse(`"${word}" is neither on nor off.`);
      const json = await call('monitor.switchEvents', { path, on: word === 'on' });
      return { text: `Events are ${word} for ${plural(json.paths.length, 'variable')}.`, json };
    },
  },
  {
    name: 'monitor history',
    usage: 'PATH...',
    summary: "Print history as CSV. PATH:rate is a counter's rise per second",
    flags: { last: { value: 'DURATION', summary: 'How far back, such as 90s, 15m, 6h or 7d (1h)' } },
    async run({ call, args, flags }) {
      const to = Date.now();
      const from = Math.max(0, to - duration(textFlag(flags.last) ?? '1h') * 1000);
      const json = await call('monitor.csv', { series: [...args], from, to });
      return { text: json.text, json };
    },
  },
  {
    name: 'monitor retention',
    usage: '[DURATION]',
    summary: 'Show or set how long history is kept, such as 36h or 30d',
    async run({ call, args: [text] }) {
      if (text !== undefined) {
        const retentionHours = duration(text) / 3_600;
        if (!Number.isInteger(retentionHours) || retentionHours < 1 || retentionHours > MAX_RETENTION_HOURS)
          throw misuse(
            `History cannot be kept for ${text}.`,
            `Give whole hours, from 1h to ${MAX_RETENTION_HOURS / 24}d.`,
          );
        await call('monitor.configure', { retentionHours });
      }
      const json = await call('monitor.settings', {});
      return { text: `History is kept for ${durationText(json.retentionHours * 3_600)}.`, json };
    },
  },
  {
    name: 'job start',
    usage: 'PATH...',
    summary: 'Start a monitoring job, on a schedule or else on changes',
    flags: {
      every: { value: 'DURATION', summary: 'Sample on this schedule' },
      count: { value: 'N', summary: 'Stop after N samples (never), or report every Nth change (1)' },
      initiator: { value: 'NAME', summary: 'The mon.listener.id of its events (shell)' },
    },
    async run({ call, args, flags }) {
      const every = textFlag(flags.every);
      const json = await call('monitor.startJob', {
        initiator: textFlag(flags.initiator) ?? 'shell',
        paths: [...args],
        schedule: every === undefined ? undefined : duration(every),
        count: wholeNumber(textFlag(flags.count) ?? (every === undefined ? '1' : '0'), 'a count'),
      });
      return { text: `Started job ${json.id}, which reports ${scheduleText(json)}.`, json };
    },
  },
  {
    name: 'job list',
    summary: 'List the running monitoring jobs, and the last that ended',
    async run({ call }) {
      const json = await call('monitor.jobs', {});
      return { text: listing(JOB_HEADINGS, json.map(jobCells), 'There are no jobs.'), json };
    },
  },
  {
    name: 'job samples',
    usage: 'ID',
    summary: "Show a job's newest samples",
    async run({ call, args: [id = ''] }) {
      const json = await call('monitor.jobSamples', { id: wholeNumber(id, "a job's id") });
      const rows = json.map(({ time, path, value = '', error }) => [isoTime(time), path, oneLine(error ?? value)]);
      return { text: listing(['Time', 'Path', 'Value'], rows, 'It has no samples.'), json };
    },
  },
  {
    name: 'job stop',
    usage: 'ID',
    summary: 'Stop a monitoring job',
    async run({ call, args: [id = ''] }) {
      const json = await call('monitor.stopJob', { id: wholeNumber(id, "a job's id") });
      return { text: `Job ${json.id} has ${json.state}.`, json };
    },
  },
]);
