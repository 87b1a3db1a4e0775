import { z } from 'zod';
import { command, failure, none, query, topic } from './declare';

const runtimeStatus = z.object({
  state: z.enum(['starting', 'running', 'stopping', 'stopped', 'failed']),
  /** Rises with each boot. When it changes, a client fetches its lists again. */
  boot: z.number(),
  storage: z.string(),
  /** Mortise's version. */
  version: z.string(),
  /** In safe mode, no bundle runs. */
  safe: z.boolean().optional(),
  startedAt: z.number().optional(),
  /** Why it failed, or why the supervisor last had to restart it. */
  failure: failure.optional(),
});
export type RuntimeStatus = z.infer<typeof runtimeStatus>;

/** The supervisor answers these itself, so they work while the runtime's thread is busy or gone. */
export const supervisorProcedures = {
  'runtime.status': query(none, runtimeStatus),
  /** Settles once the runtime has booted again, in safe mode only if that is asked for. */
  'runtime.restart': command(z.object({ safe: z.boolean().optional() }), runtimeStatus),
  /** Ends the resolver's current search, with no change. */
  'runtime.cancelResolve': command(none, none),
};

export const supervisorTopics = {
  'runtime.changed': topic(runtimeStatus),
};
