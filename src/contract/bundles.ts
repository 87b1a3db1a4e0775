import { z } from 'zod';
import { command, delta, failure, id, none, query, topic } from './declare';

export const bundleRow = z.object({
  id,
  /** A plain JAR has none. */
  symbolicName: z.string().optional(),
  /** What to call it: the symbolic name, or else the file's name. */
  label: z.string(),
  /** Bundle-Name, localized. */
  name: z.string().optional(),
  version: z.string(),
  state: z.enum(['INSTALLED', 'RESOLVED', 'STARTING', 'ACTIVE', 'STOPPING']),
  kind: z.enum(['system', 'javascript', 'npm', 'java']),
  fragment: z.boolean(),
  location: z.string(),
  lastModified: z.number(),
  startLevel: id,
  /** Whether it is marked to start with the runtime. */
  autostart: z.boolean(),
  /** Others still use an older revision, until a refresh. */
  refreshPending: z.boolean(),
  /** Why its last start failed, or why the supervisor stopped it. */
  failure: failure.optional(),
});
export type BundleRow = z.infer<typeof bundleRow>;

/** A bundle at the other end of a wire. It is `stale` if that revision has since been updated or uninstalled. */
export const wireEnd = z.object({ id, label: z.string(), version: z.string(), stale: z.boolean() });
export type WireEnd = z.infer<typeof wireEnd>;

const bundleDetail = z.object({
  headers: z.array(z.object({ name: z.string(), value: z.string() })),
  /** What is doubtful in the manifest, though it did not keep the bundle from installing. */
  warnings: z.array(z.string()),
  /** Imports, required bundles, the host and generic requirements. */
  requirements: z.array(
    z.object({
      namespace: z.string(),
      /** The package or bundle; for a generic requirement, its filter. */
      name: z.string(),
      range: z.string().optional(),
      resolution: z.enum(['mandatory', 'optional', 'dynamic']),
      /** Where the bundle's own export satisfies an import, this holds the bundle itself. */
      providers: z.array(wireEnd.extend({ capabilityVersion: z.string().optional() })),
    }),
  ),
  /** Exports and generic capabilities; the bundle and host capabilities only if they have users. */
  capabilities: z.array(
    z.object({
      namespace: z.string(),
      name: z.string(),
      version: z.string().optional(),
      uses: z.array(z.string()),
      /** The bundle imports the package from another instead. */
      substituted: z.boolean(),
      users: z.array(wireEnd),
    }),
  ),
});
export type BundleDetail = z.infer<typeof bundleDetail>;

const selection = z.object({ ids: z.array(id) });
/** One for each bundle. A failure of one does not stop the others. */
const outcomes = z.array(z.object({ id, failure: failure.optional() }));

export const bundleProcedures = {
  'bundles.list': query(none, z.array(bundleRow)),
  'bundles.detail': query(z.object({ id }), bundleDetail),
  /** Every path in the bundle. A folder's ends in `/`. */
  'bundles.entries': query(z.object({ id }), z.array(z.string())),
  /** `text` is absent for a binary file, and holds only the start of a long one. */
  'bundles.entry': query(
    z.object({ id, path: z.string() }),
    z.object({ size: id, text: z.string().optional(), truncated: z.boolean() }),
    'operator',
  ),
  'bundles.start': command(selection.extend({ transient: z.boolean().optional() }), outcomes),
  'bundles.stop': command(selection.extend({ transient: z.boolean().optional() }), outcomes),
  'bundles.uninstall': command(selection.extend({ refresh: z.boolean().optional() }), outcomes),
  /** By default, every unresolved bundle. */
  'bundles.resolve': command(selection.partial(), z.object({ unresolved: z.array(id) })),
  /** By default, those whose refresh is pending. Gives the bundles that were rewired. */
  'bundles.refresh': command(selection.partial(), z.object({ refreshed: z.array(id) })),
  'bundles.setStartLevel': command(selection.extend({ level: id.min(1) }), outcomes),
  'startLevel.get': query(none, z.object({ active: id, initial: id })),
  /** `active` is the framework's level, which it also boots to. `initial` is that of newly installed bundles. */
  'startLevel.set': command(z.object({ active: id.min(1), initial: id.min(1) }).partial(), none),
};

export const bundleTopics = {
  /** A bundle is also upserted when only its wires changed, so that an open detail can be fetched again. */
  'bundles.changed': topic(delta(bundleRow)),
  'startLevel.changed': topic(z.object({ active: id, initial: id })),
};
