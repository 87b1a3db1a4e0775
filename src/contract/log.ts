import { z } from 'zod';
import { command, id, none, query, topic } from './declare';

/** Most severe first. */
export const LOG_LEVELS = ['AUDIT', 'ERROR', 'WARN', 'INFO', 'DEBUG', 'TRACE'] as const;

export const logEntry = z.object({
  /** Rises by entry, also across restarts. */
  sequence: id,
  time: z.number(),
  level: z.enum(LOG_LEVELS),
  bundleId: id,
  /** The bundle's name at the time: it may be gone by now. */
  bundle: z.string(),
  /** `console` for a bundle's own output, and `Events.…` for what the framework notes. */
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
