import { z } from 'zod';
import { bundleRow } from './bundles';
import { bytes, command, failure, id, none, query, topic } from './declare';
import { impact } from './diagnosis';
import { credentials, grantReport, permissionFields } from './policy';

/** With `region`, its bundles are meant for that region, and only bundles there are offered for updating. */
const aimed = z.object({ region: z.string().optional() });

const source = z.discriminatedUnion('kind', [
  aimed.extend({ kind: z.literal('file'), name: z.string(), bytes }),
  /** Paths are relative to the folder. */
  aimed.extend({ kind: z.literal('folder'), name: z.string(), files: z.array(z.object({ path: z.string(), bytes })) }),
  /** A URL that has a handler, or an absolute path on the runtime's machine. It needs an admin. */
  aimed.extend({ kind: z.literal('url'), url: z.string() }),
]);
export type Source = z.infer<typeof source>;

/** Something that was read but is not installed yet. It has either `bundle` or `failure`. */
const staged = z.object({
  id,
  name: z.string(),
  bundle: bundleRow
    .pick({ symbolicName: true, label: true, name: true, version: true, kind: true, fragment: true })
    .extend({
      size: id,
      /** False for a fragment, and for a bundle whose activator is Java. */
      startable: z.boolean(),
      /** The installed bundles of that name, highest version first: it could update one of them. */
      installed: z.array(z.object({ id, version: z.string() })),
      /** Its signers and what it asks for, if it is installed as its source says. */
      credentials,
      /** Why it counts as unsigned, though it has the files of a signature. */
      signatureWarning: z.string().optional(),
      /** The policy goes by location. So for each other place: is each of `credentials.permissions` granted there? */
      elsewhere: z.array(
        z.object({ region: z.string().optional(), updates: id.optional(), granted: z.array(z.boolean()) }),
      ),
    })
    .optional(),
  failure: failure.optional(),
});
export type Staged = z.infer<typeof staged>;

/**
 * A staged bundle is installed, unless `updates` names the bundle that it is to replace. It joins `region`, else the
 * region of its source, at a location that ends in `#region`; else the default region, or the system bundle's.
 * `grant` needs an admin. It is stored with the bundle, as one change, before the bundle resolves or runs.
 */
const batch = z.object({
  items: z.array(z.object({ id, updates: id.optional(), grant: z.array(permissionFields).optional() })),
  region: z.string().optional(),
});

/** What an update changes about who vouches for a bundle, and about what it may do. */
const succession = z.object({
  /** A trusted signer of the installed version does not vouch for the new one. */
  losesTrust: z.boolean(),
  /** Sentences on a lost signer, and on a permissions.perm that is dropped or widened while the bundle holds grants. */
  warnings: z.array(z.string()),
  /** What the policy gives this bundle and not every other, as far as the new content can use it. */
  inherited: grantReport.shape.permissions,
});
export type Succession = z.infer<typeof succession>;

/** Items belong to the connection that added them. A location that the policy favours takes only an admin's. */
export const stagingProcedures = {
  /** A folder that is no bundle itself, but holds some, gives one item for each. A bad file gives an item too. */
  'staging.add': command(source, z.array(staged)),
  'staging.plan': query(
    batch,
    z.object({
      /** `refused` cannot be installed at all, as with a duplicate. */
      items: z.array(
        z.object({
          id,
          verdict: z.enum(['resolves', 'unresolved', 'refused']),
          reason: z.string().optional(),
          granted: grantReport.optional(),
          succession: succession.optional(),
        }),
      ),
      impact,
    }),
    'operator',
  ),
  /**
   * Installs or updates all, refreshes unless told not to, resolves, then starts.
   * An item with `bundleId` and `failure` did not start.
   */
  'staging.commit': command(
    batch.extend({ start: z.boolean(), refresh: z.boolean().optional() }),
    z.array(
      z.object({
        id,
        bundleId: id.optional(),
        granted: grantReport.optional(),
        succession: succession.optional(),
        failure: failure.optional(),
      }),
    ),
  ),
  /** Forgets the items. A running commit skips those that it has not reached. */
  'staging.discard': command(z.object({ ids: z.array(id) }), none),
  /** Deploys the example package, and sets up the regions beside it. */
  'examples.load': command(none, z.object({ bundleIds: z.array(id) }), 'admin'),
};

export const stagingTopics = {
  'staging.progress': topic(
    z.object({ phase: z.enum(['installing', 'resolving', 'starting']), done: id, total: id, itemId: id.optional() }),
  ),
};
