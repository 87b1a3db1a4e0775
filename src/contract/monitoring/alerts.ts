import { z } from 'zod';
import { command, delta, id, none, query, topic } from '../declare';
import { statusPath, statusValue } from './variables';

const CONDITIONS = ['above', 'below', 'equals', 'absent'] as const;
const severity = z.enum(['warning', 'critical']);
const name = z.string().trim().min(1).max(100);

/** A rule that raises alerts. */
export const threshold = z
  .strictObject({
    name,
    variable: statusPath,
    /** Judges a counter's rise per second. */
    rate: z.boolean().optional(),
    condition: z.enum(CONDITIONS),
    value: statusValue.optional(),
    /** How long the condition has to hold. */
    forSeconds: id.max(7 * 86_400).optional(),
    /** How far a number has to come back before the alert is resolved. */
    hysteresis: z.number().nonnegative().optional(),
    /** By default, a warning. */
    severity: severity.optional(),
    paused: z.boolean().optional(),
  })
  .refine(
    ({ condition, value }) =>
      condition === 'absent' || (condition === 'equals' ? value !== undefined : typeof value === 'number'),
    { path: ['value'], message: '"above" and "below" need a number, and "equals" a value.' },
  );
export type Threshold = z.infer<typeof threshold>;

const thresholdRow = z.object({
  id,
  threshold,
  /** `pending` while the condition has not held for long enough. */
  state: z.enum(['normal', 'pending', 'firing', 'no data', 'paused']),
});
export type ThresholdRow = z.infer<typeof thresholdRow>;

const alert = z.object({
  id,
  /** As it was then. */
  threshold,
  /** What raised it. */
  value: statusValue.optional(),
  raisedAt: z.number(),
  resolvedAt: z.number().optional(),
  acknowledgedAt: z.number().optional(),
});
export type Alert = z.infer<typeof alert>;

export const alertProcedures = {
  'thresholds.list': query(none, z.array(thresholdRow)),
  /** `replaces` names the one that is edited. Another of the same name is never overwritten. */
  'thresholds.save': command(z.object({ threshold, replaces: z.string().optional() }), thresholdRow),
  'thresholds.delete': command(z.object({ name: z.string() }), none),
  /** Oldest first. */
  'alerts.list': query(none, z.array(alert)),
  /** For an overview. */
  'alerts.summary': query(none, z.object({ firing: id, critical: id, unacknowledged: id })),
  /** Without ids, all. */
  'alerts.acknowledge': command(z.object({ ids: z.array(id).optional() }), z.object({ acknowledged: id })),
};

export const alertTopics = {
  'thresholds.changed': topic(delta(thresholdRow)),
  'alerts.changed': topic(delta(alert)),
  'alerts.raised': topic(z.array(alert)),
};
