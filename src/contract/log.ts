import { z } from 'zod';
import { LOG_LEVELS } from '../api/log';
import { command, id, none, query, topic } from './declare';

export { LOG_LEVELS };

export const logEntry = z.object({
  sequence: id,
  time: z.number(),
  level: z.enum(LOG_LEVELS),
  bundleId: id,
  bundle: z.string(),
  logger: z.string(),
  message: z.string(),
  stack: z.string().optional(),
});
export type LogEntry = z.infer<typeof logEntry>;

export const logProcedures = {
  /** The newest entries that fit, oldest first. `level` includes the more severe ones. */
  'log.list': query(
    z.object({ limit: id.max(50_000), before: id, level: z.enum(LOG_LEVELS), bundleId: id }).partial(),
    z.array(logEntry),
  ),
  'log.clear': command(none, none, 'admin'),
};

export const logTopics = {
  'log.appended': topic(z.array(logEntry)),
  'log.cleared': topic(none),
};
