import { z } from 'zod';
import { command, id, none, query, topic } from './declare';

const name = z.string().max(2048);

/** Without any credential. */
const linkRow = z.object({
  name,
  /** An `invited` peer connects to this runtime, and this runtime connects to an `added` one. */
  kind: z.enum(['invited', 'added', 'local']),
  /** `standby` is connected, to a runtime that an older link reaches too. `waiting` has not been tried since the boot. */
  state: z.enum(['connected', 'standby', 'waiting', 'down']),
  address: z.string().optional(),
  /** Why it is not simply connected. */
  reason: z.string().optional(),
  /** When it connected. */
  since: z.number().optional(),
  /** The end of its last connection. */
  dropped: z.object({ time: z.number(), reason: z.string() }).optional(),
});
export type LinkRow = z.infer<typeof linkRow>;

/** The calls from a link to an export, or from a bundle to an import. */
const traffic = z.object({
  link: name.optional(),
  bundleId: id.optional(),
  calls: id,
  errors: id,
  meanMs: z.number(),
  maxMs: z.number(),
  lastError: z.string().optional(),
  /** Whether the policy refused the latest. */
  denied: z.boolean(),
});
export type EndpointTraffic = z.infer<typeof traffic>;

const endpointRow = z.object({
  key: z.string(),
  direction: z.enum(['export', 'import']),
  /** `endpoint.id`, which a service that could not be described lacks. */
  id: z.string().optional(),
  interfaces: z.array(z.string()),
  state: z.enum(['active', 'denied', 'failed']),
  reason: z.string().optional(),
  /** The bundle that registered an export, or that described an import. */
  bundleId: id.optional(),
  /** The local service: the exported one, or the proxy. */
  serviceId: id.optional(),
  /** Where an import comes from. */
  link: name.optional(),
  methods: z.array(z.string()),
  properties: z.array(z.object({ key: z.string(), value: z.string() })),
  traffic: z.array(traffic),
  total: traffic.pick({ calls: true, errors: true, meanMs: true }),
});
export type EndpointRow = z.infer<typeof endpointRow>;

const board = z.object({ links: z.array(linkRow), endpoints: z.array(endpointRow) });
export type EndpointBoard = z.infer<typeof board>;

export const endpointProcedures = {
  'endpoints.list': query(none, board),
  /** The same, and `endpoints.changed` follows until this connection unwatches or closes. */
  'endpoints.watch': query(none, board),
  'endpoints.unwatch': query(none, none),
  /** The URL holds the credential, and cannot be had again. */
  'links.invite': command(z.object({ name }), z.object({ invitation: z.string() }), 'admin'),
  /** Takes another runtime's invitation, and answers after the first try. It replaces an added link of that name. */
  'links.add': command(z.object({ name, invitation: z.string().max(2048) }), linkRow, 'admin'),
  /** For an added link. */
  'links.remove': command(z.object({ name }), none, 'admin'),
  /** For an invited one. */
  'links.revoke': command(z.object({ name }), none, 'admin'),
};

export const endpointTopics = {
  /** All links, and the endpoints that changed. */
  'endpoints.changed': topic(
    z.object({ links: z.array(linkRow), upserted: z.array(endpointRow), removed: z.array(z.string()) }),
  ),
};
