import { z } from 'zod';
import { bytes, command, failure, id, none, query, topic } from './declare';

const name = z
  .string()
  .trim()
  .regex(/^\P{Cc}{1,60}$/u, 'A name has 1 to 60 characters, on one line');
/** A runtime's id, or else its name. */
const named = z.object({ name });
const pair = z.object({ from: name, to: name });

const fleetRow = z.object({
  /** It stays when the runtime is renamed. That of the host's own storage is `default`. */
  id: z.string(),
  name: z.string(),
  kind: z.enum(['default', 'local', 'attached']),
  /** The last four are those of an attached runtime that cannot be asked. `locked` requires sign-in. */
  state: z.enum(['starting', 'running', 'stopping', 'stopped', 'failed', 'connecting', 'lost', 'refused', 'locked']),
  safe: z.boolean(),
  /** Its storage folder, or its server's origin. */
  place: z.string(),
  startedAt: z.number().optional(),
  failure: failure.optional(),
  /** The ids of the runtimes that it shares services with. */
  links: z.array(z.string()),
  /** Rises whenever its health may have changed. */
  revision: id,
});
export type FleetRow = z.infer<typeof fleetRow>;

const health = z.object({ bundles: id, active: id, problems: id, alerts: id, criticalAlerts: id });
export type Health = z.infer<typeof health>;

/** A side is absent where that runtime lacks the thing. */
const difference = z.object({ subject: z.string(), from: z.string().optional(), to: z.string().optional() });
export type Difference = z.infer<typeof difference>;

const part = z.object({ differences: z.array(difference), same: id });
const comparison = z.object({
  bundles: part,
  /** Secrets that both have are counted, and not compared. */
  configuration: part.extend({ secrets: id }),
  policy: part,
});
export type Comparison = z.infer<typeof comparison>;

/** The host answers these. Their roles are those in its default runtime. */
export const fleetProcedures = {
  'fleet.list': query(none, z.array(fleetRow)),
  'fleet.health': query(named, health),
  /** Without `path`, the host makes a folder for it. */
  'fleet.create': command(named.extend({ path: z.string().optional() }), fleetRow, 'admin'),
  /** For a runtime that is attached already, this replaces its URL. */
  'fleet.attach': command(named.extend({ url: z.string() }), fleetRow, 'admin'),
  'fleet.rename': command(named.extend({ to: name }), fleetRow, 'admin'),
  'fleet.start': command(named.extend({ safe: z.boolean().optional() }), fleetRow, 'admin'),
  'fleet.restart': command(named.extend({ safe: z.boolean().optional() }), fleetRow, 'admin'),
  'fleet.stop': command(named, fleetRow, 'admin'),
  /** What deleting it would destroy. Without `folder`, nothing: the host only forgets it. */
  'fleet.previewDelete': query(
    named,
    z.object({
      folder: z.string().optional(),
      size: id,
      /** Absent if its database cannot be read. */
      contents: z.object({ bundles: z.array(z.string()), configurations: id }).optional(),
    }),
    'admin',
  ),
  'fleet.delete': command(named, none, 'admin'),
  /** Writes to `path` on the host's machine, or else gives the bytes. */
  'fleet.backup': command(
    named.extend({ path: z.string().optional(), overwrite: z.boolean().optional() }),
    z.object({ size: id, bytes: bytes.optional(), skipped: z.array(z.string()) }),
    'admin',
  ),
  /** Makes a runtime called `name`, or with `over` replaces the state of that stopped one. Neither is started. */
  'fleet.restore': command(
    named.extend({
      backup: z.union([z.object({ path: z.string() }), z.object({ bytes })]),
      over: z.boolean().optional(),
    }),
    fleetRow,
    'admin',
  ),
  'fleet.compare': query(pair, comparison, 'admin'),
  /** Lets two local runtimes use each other's exported services. */
  'fleet.link': command(pair, none, 'admin'),
  'fleet.unlink': command(pair, none, 'admin'),
};

export const fleetTopics = {
  'fleet.changed': topic(z.array(fleetRow)),
};
