import { z } from 'zod';
import { ID_FORM, isStatusPath } from '../../api/monitor/paths';
import { COLLECTION_METHODS, STATUS_TYPES } from '../../api/monitor/status-variable';
import { command, delta, id, none, query, topic } from '../declare';
import { MAX_QUERIES, MAX_RETENTION_HOURS } from './terms';

const PATH_FORM = `Write pid/name. ${ID_FORM}`;
export const statusPath = z.string().refine(isStatusPath, PATH_FORM);
export const statusValue = z.union([z.number(), z.string().max(256), z.boolean()]);
/** A variable's path, or with `:rate` after it, a counter's rise per second. */
const series = z.string().refine((name) => isStatusPath(name.replace(/:rate$/, '')), PATH_FORM);
const time = id.max(8e15);

const variableRow = z.object({
  id,
  path: z.string(),
  bundleId: id,
  /** Unknown until it has answered once. */
  type: z.enum(STATUS_TYPES).optional(),
  method: z.enum(COLLECTION_METHODS).optional(),
  description: z.string().optional(),
  unit: z.string().optional(),
  notifies: z.boolean(),
  /** Whether its changes are posted as events. */
  events: z.boolean(),
  error: z.string().optional(),
});
export type VariableRow = z.infer<typeof variableRow>;

const column = z.array(z.number().nullable());

const seriesData = z.object({
  /** Of a number: its summaries, `step` milliseconds apart. Null is a gap. */
  points: z.object({ start: z.number(), step: z.number(), min: column, max: column, mean: column, last: column }),
  /** Of a string or a boolean. */
  spans: z.array(z.object({ since: z.number(), until: z.number(), value: z.union([z.string(), z.boolean()]) })),
  /** At present, whatever the range. */
  value: statusValue.optional(),
  error: z.string().optional(),
});
export type SeriesData = z.infer<typeof seriesData>;

const range = z
  .object({ from: time, to: time })
  .refine(({ from, to }) => from <= to, 'The range ends before it starts.');

/** The answer has about `points` points at most. With the `step` of an earlier one, it continues that. */
const historyQuery = range.safeExtend({ series, points: id.min(1).max(4_000), step: time.optional() });
export type HistoryQuery = z.infer<typeof historyQuery>;

const jobRow = z.object({
  id,
  initiator: z.string(),
  paths: z.array(z.string()),
  /** In seconds, or 0 for a job that follows changes. */
  schedule: id,
  count: id,
  isLocal: z.boolean(),
  /** Of a local job. */
  bundleId: id.optional(),
  state: z.enum(['running', 'finished', 'stopped']),
  startedAt: z.number(),
  /** Rounds of samples, or reported changes. */
  reports: id,
  samples: id,
});
export type JobRow = z.infer<typeof jobRow>;

const jobSample = z.object({
  sequence: id,
  time: z.number(),
  path: z.string(),
  value: z.string().optional(),
  error: z.string().optional(),
});
export type JobSample = z.infer<typeof jobSample>;

const settings = z.object({ retentionHours: id.min(1).max(MAX_RETENTION_HOURS) });
const onePath = z.object({ path: z.string() });

export const variableProcedures = {
  /** Each with its last sample. */
  'monitor.variables': query(none, z.array(variableRow.extend({ value: statusValue.optional() }))),
  /** Asks the Monitorable now. A float that is not finite has only its `text`. */
  'monitor.read': query(
    onePath,
    z.object({
      type: z.enum(STATUS_TYPES),
      method: z.enum(COLLECTION_METHODS),
      value: z.union([z.number(), z.string(), z.boolean()]).optional(),
      text: z.string(),
      time: z.number(),
    }),
  ),
  'monitor.reset': command(onePath, z.object({ reset: z.boolean() })),
  'monitor.switchEvents': command(onePath.extend({ on: z.boolean() }), z.object({ paths: z.array(z.string()) })),
  'monitor.history': query(z.object({ queries: z.array(historyQuery).max(MAX_QUERIES) }), z.array(seriesData)),
  'monitor.csv': query(range.safeExtend({ series: z.array(series).min(1).max(1_000) }), z.object({ text: z.string() })),
  'monitor.settings': query(none, settings),
  /** A shorter retention deletes history. */
  'monitor.configure': command(settings, settings, 'admin'),
  /** The running ones, and the last that ended. */
  'monitor.jobs': query(none, z.array(jobRow)),
  /** Without a schedule, it reports every `count`th change. */
  'monitor.startJob': command(
    z.object({ initiator: z.string(), paths: z.array(z.string()), schedule: z.number().optional(), count: z.number() }),
    jobRow,
  ),
  'monitor.stopJob': command(z.object({ id }), jobRow),
  'monitor.jobSamples': query(z.object({ id }), z.array(jobSample)),
};

export const variableTopics = {
  'monitor.variablesChanged': topic(delta(variableRow)),
  'monitor.jobsChanged': topic(delta(jobRow)),
  /** A round of samples is in. It carries none: each client asks, in one batch, for what is new of the series it shows. */
  'monitor.sampled': topic(z.object({ time: z.number() })),
};
