import { z } from 'zod';
import { delta, id, none, query, topic } from './declare';

const serviceRow = z.object({
  id,
  names: z.array(z.string()),
  bundleId: id,
  ranking: z.number(),
  scope: z.enum(['singleton', 'bundle', 'prototype']),
  /** Every property, with its value as text and the name of its type. */
  properties: z.array(z.object({ key: z.string(), value: z.string(), type: z.string() })),
  users: z.array(id),
});
export type ServiceRow = z.infer<typeof serviceRow>;

export const serviceProcedures = {
  'services.list': query(none, z.array(serviceRow)),
  /** The ids of the services that match an OSGi filter. */
  'services.match': query(z.object({ filter: z.string() }), z.array(id)),
};

export const serviceTopics = {
  'services.changed': topic(delta(serviceRow)),
};
