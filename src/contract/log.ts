import { z } from 'zod';
import { LOG_LEVELS } from '../api/log';
import { command, id, none, query, topic } from './declare';

const logEntry = z.object({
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

/** Without `bundle`, a symbolic name, it is for all bundles. Without `logger`, it is for all their loggers. */
const levelSetting = z.object({
  bundle: z.string().min(1).max(1_024).optional(),
  logger: z.string().min(1).max(200).optional(),
  level: z.enum(LOG_LEVELS),
});

export const logProcedures = {
  /** The newest entries that fit, oldest first. `level` includes the more severe ones. */
  'log.list': query(
    z.object({ limit: id.max(50_000), before: id, level: z.enum(LOG_LEVELS), bundleId: id }).partial(),
    z.array(logEntry),
  ),
  'log.clear': command(none, none, 'admin'),
  'log.levels': query(none, z.array(levelSetting)),
  /** Without a level, removes the setting. */
  'log.setLevel': command(levelSetting.partial({ level: true }), none),
};

export const logTopics = {
  'log.appended': topic(z.array(logEntry)),
  'log.cleared': topic(none),
  'log.levelsChanged': topic(z.array(levelSetting)),
};
