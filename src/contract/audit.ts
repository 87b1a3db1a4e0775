import { z } from 'zod';
import { id, query, topic } from './declare';

/** `partial` failed only in part. `running` has not ended yet, and `interrupted` never did: the runtime ended first. */
export const AUDIT_OUTCOMES = ['done', 'partial', 'failed', 'refused', 'running', 'interrupted'] as const;

const auditEntry = z.object({
  sequence: id,
  time: z.number(),
  /** Absent if nobody was signed in. For a sign-in, the user whose name was given. */
  user: z.string().optional(),
  /** A caller's transport, `bundle` for a change made through an admin service, or `runtime` for one of its own. */
  transport: z.string(),
  /** The procedure's name. */
  action: z.string(),
  summary: z.string(),
  outcome: z.enum(AUDIT_OUTCOMES),
  /** Why it failed or was refused. */
  reason: z.string().optional(),
  /** The same refusal within a minute is counted, not repeated. */
  count: id,
});
export type AuditEntry = z.infer<typeof auditEntry>;

const filter = z
  .object({
    user: z.string(),
    outcome: z.enum(AUDIT_OUTCOMES),
    /** Each word must occur in the user, transport, action, summary or reason. */
    text: z.string().max(500),
    since: z.number(),
    before: id,
    limit: id,
  })
  .partial();
export type AuditFilter = z.infer<typeof filter>;

export const auditProcedures = {
  /** The newest entries that fit, oldest first: 1,000 unless `limit` says otherwise. */
  'audit.list': query(filter, z.array(auditEntry), 'admin'),
  /** All that fit, unless `limit` says otherwise. */
  'audit.export': query(filter, z.object({ csv: z.string() }), 'admin'),
};

export const auditTopics = {
  /** A new entry, or a later state of one. */
  'audit.recorded': topic(auditEntry, 'admin'),
};
