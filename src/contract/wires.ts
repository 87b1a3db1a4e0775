import { z } from 'zod';
import { command, id, none, query, topic } from './declare';

const pid = z.string().min(1).max(256);
const names = z.array(z.string());
const scalar = z.union([z.string(), z.number(), z.boolean()]);
/** Without the three PIDs, which Wire Admin adds. */
const properties = z.array(z.object({ key: z.string().min(1), value: z.union([scalar, z.array(scalar)]) }));
export type WireProperty = z.infer<typeof properties>[number];

const fault = z.object({ side: z.enum(['producer', 'consumer']), message: z.string(), time: z.number() });

/** A summary. The values themselves never leave the runtime. */
const wireRow = z.object({
  pid,
  producer: pid,
  consumer: pid,
  properties,
  /** `waiting` lacks a service. The others are connected: `mismatched` ends have nothing in common. */
  state: z.enum(['connected', 'waiting', 'mismatched', 'failing']),
  /** Why it is not simply connected. */
  reason: z.string().optional(),
  scope: names.optional(),
  last: z.object({ text: z.string(), flavor: z.string(), time: z.number() }).optional(),
  /** Values delivered or polled each second, over the last five. */
  rate: z.number(),
  /** Since the runtime started. */
  counts: z.object({ delivered: id, polled: id, filtered: id, dropped: id, looped: id, errors: id }),
  lastError: fault.optional(),
});
export type WireRow = z.infer<typeof wireRow>;

const party = z.object({
  serviceId: id,
  bundleId: id,
  description: z.string().optional(),
  flavors: names,
  scope: names.optional(),
  composite: names.optional(),
  filtersItself: z.boolean(),
  error: fault.optional(),
});
export type WireParty = z.infer<typeof party>;

const point = z.object({ x: z.number().min(-1e6).max(1e6), y: z.number().min(-1e6).max(1e6) });

/** A PID that is registered, or that a wire names. */
const wireNode = z.object({
  pid,
  producer: party.optional(),
  consumer: party.optional(),
  position: point.optional(),
});
export type WireNode = z.infer<typeof wireNode>;

const board = z.object({ wires: z.array(wireRow), nodes: z.array(wireNode) });
const changes = <R extends z.ZodType>(row: R) => z.object({ upserted: z.array(row), removed: z.array(pid) });

export const wireProcedures = {
  'wires.list': query(none, board),
  /** The same, and `wires.changed` follows until this connection unwatches or closes. */
  'wires.watch': query(none, board),
  'wires.unwatch': query(none, none),
  /** With the `pid` of a wire between the same ends, it replaces that wire's properties. */
  'wires.create': command(
    z.object({ producer: pid, consumer: pid, properties: properties.optional(), pid: pid.optional() }),
    wireRow,
  ),
  'wires.update': command(z.object({ pid, properties }), wireRow),
  'wires.delete': command(z.object({ pid }), wireRow),
  /** The value goes to the caller, and not to the consumer. */
  'wires.poll': command(z.object({ pid }), z.object({ text: z.string(), flavor: z.string() })),
  /** Places nodes on the canvas. */
  'wires.place': command(z.object({ nodes: z.array(point.extend({ pid })).max(10_000) }), none),
};

export const wireTopics = {
  'wires.changed': topic(z.object({ wires: changes(wireRow), nodes: changes(wireNode) })),
};
