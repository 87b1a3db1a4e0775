import { z } from 'zod';
import { VALUE_TYPES } from '../api/config/typed';
import { bytes, command, delta, id, none, query, topic } from './declare';

export const typedProperty = z.object({
  key: z.string(),
  type: z.enum(VALUE_TYPES),
  /** A list for an array. */
  text: z.union([z.string(), z.array(z.string())]),
});

/** A secret comes without `text`, and `list` tells if it is an array. Saved so, it keeps its value. */
const property = typedProperty.partial({ text: true }).extend({ list: z.boolean().optional() });
export type ConfigurationProperty = z.infer<typeof property>;

const target = z.object({
  serviceId: id,
  bundleId: id,
  state: z.enum(['pending', 'applied', 'failed', 'hanging', 'denied', 'overridden']),
  problem: z.string().optional(),
  /** The key that the target objects to. */
  property: z.string().optional(),
});
export type ConfigurationTarget = z.infer<typeof target>;

const row = z.object({
  /** For deltas. It lasts no longer than the runtime's thread. */
  id,
  /** `awaited` is the PID of a managed service without a configuration, and `factory` that of a factory. */
  kind: z.enum(['configuration', 'awaited', 'factory']),
  pid: z.string(),
  factoryPid: z.string().optional(),
  location: z.string().optional(),
  /** The location is that of the first bundle that took it. */
  learned: z.boolean(),
  readOnly: z.boolean(),
  changeCount: id,
  revision: z.string().optional(),
  properties: z.array(property),
  targets: z.array(target),
});
export type ConfigurationRow = z.infer<typeof row>;

const pid = z.string();
const effects = z.array(
  z.object({
    pid,
    effect: z.enum(['created', 'updated', 'unchanged']),
    revision: z.string().optional(),
    targets: z.array(target),
  }),
);
export type ConfigurationEffects = z.infer<typeof effects>;

/** Without `pids`, all. The ending of the file's `name` picks the format, by default JSON. */
const selection = z.object({ pids: z.array(pid).optional(), name: z.string().optional() });
const exported = z.object({ text: z.string(), count: id, withheld: id });

export const configurationProcedures = {
  /** A filter selects among configurations, and does not see their secrets. */
  'configurations.list': query(z.object({ filter: z.string().optional() }), z.array(row)),
  'configurations.reveal': query(z.object({ pid }), z.array(property), 'admin'),
  /**
   * Replaces the properties, and waits briefly to tell what the targets made of them. It fails with CONFLICT unless
   * `revision` is the present one, or `null` for a new configuration. A `location` of `null` unbinds.
   */
  'configurations.save': command(
    z.object({ pid, properties: z.array(property), location: z.string().nullish(), revision: z.string().nullish() }),
    effects,
  ),
  'configurations.delete': command(z.object({ pid, revision: z.string().optional() }), none),
  'configurations.setReadOnly': command(z.object({ pid, readOnly: z.boolean() }), none, 'admin'),
  /** All or none. A dry run is for operators too, as its answer tells whether a secret was guessed. */
  'configurations.import': command(
    z.object({ files: z.array(z.object({ name: z.string(), bytes })), dryRun: z.boolean().optional() }),
    effects,
  ),
  'configurations.export': query(selection, exported),
  'configurations.exportWithSecrets': query(selection, exported, 'admin'),
};

export const configurationTopics = {
  'configurations.changed': topic(delta(row)),
};
