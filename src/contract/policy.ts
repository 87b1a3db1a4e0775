import { z } from 'zod';
import { bytes, command, failure, id, none, query, topic } from './declare';
import { impact } from './diagnosis';

export const permissionFields = z.object({
  type: z.string(),
  name: z.string().optional(),
  actions: z.string().optional(),
});
export type PermissionFields = z.infer<typeof permissionFields>;

const permissionView = permissionFields.extend({
  /** Such as `(java.io.FilePermission "/data/-" "read")`. */
  encoded: z.string(),
  /** Such as "Read files under /data". */
  text: z.string(),
  risk: z.enum(['none', 'low', 'medium', 'high', 'critical']),
  /** Why it has no effect, or none yet. */
  caveat: z.string().optional(),
});
export type PermissionView = z.infer<typeof permissionView>;

const rowFields = z.object({
  decision: z.enum(['allow', 'deny']),
  conditions: z.array(z.object({ type: z.string(), args: z.array(z.string()) })),
  permissions: z.array(permissionFields).min(1),
  /** A row without one is given one when it is stored. */
  name: z.string().optional(),
});
export type RowFields = z.infer<typeof rowFields>;

/** It can be sent back wherever `rowFields` are taken. */
const policyRow = rowFields.extend({
  permissions: z.array(permissionView),
  encoded: z.string(),
  /** Why a condition or a permission of it will not do what its author meant. */
  warnings: z.array(z.string()),
  /** The bundle that Mortise made the row for. The row goes when that is uninstalled. */
  grantedTo: id.optional(),
});
export type PolicyRow = z.infer<typeof policyRow>;

const policy = z.object({
  /** Rises with each change of the rows. */
  version: id,
  rows: z.array(policyRow),
  /** The rows as a policy file. */
  text: z.string(),
  /** Whether the rows are those that a new runtime starts with. */
  isDefault: z.boolean(),
  /** Permission Admin's entries. For a bundle at one of these locations, the rows do not count. */
  locations: z.array(z.object({ location: z.string(), permissions: z.array(permissionView) })),
  /** Permission Admin's defaults, which count only while there are no rows. */
  defaults: z.array(permissionView).optional(),
});
export type Policy = z.infer<typeof policy>;

const fileWarning = z.object({ line: id, message: z.string() });
const party = z.object({ id, label: z.string() });

/**
 * What decided. `local` is the bundle's own permissions.perm, `unmatched` means that no row applies, and
 * `reserved` that the runtime's own files are meant.
 */
const ruling = z.object({
  by: z.enum(['implied', 'local', 'location', 'row', 'unmatched', 'defaults', 'open', 'reserved']),
  /** The name of the row. */
  row: z.string().optional(),
  /** As a sentence. */
  reason: z.string(),
});

const denial = z.object({
  id,
  /** The one that lacks the permission. */
  bundle: party,
  /** The narrowest that would have done. */
  permission: permissionView,
  /** The bundles on the call chain, the outermost first. */
  chain: z.array(party),
  ruling,
  /** The row that would allow it. Absent where only a change to the bundle can. */
  grant: policyRow.optional(),
  count: id,
  firstTime: z.number(),
  lastTime: z.number(),
});
export type Denial = z.infer<typeof denial>;

const certificate = z.object({
  subject: z.string(),
  issuer: z.string(),
  serial: z.string(),
  notBefore: z.number(),
  notAfter: z.number(),
  sha256: z.string(),
  pem: z.string(),
});
export type CertificateRow = z.infer<typeof certificate>;

/** Who signed a bundle, and what it asks for. */
export const credentials = z.object({
  /** Each chain starts with the signer's own certificate. `signedAt` is the time that a trusted timestamp proves. */
  signers: z.array(z.object({ trusted: z.boolean(), chain: z.array(certificate), signedAt: z.number().optional() })),
  /** From permissions.perm, if it has one. `granted` says whether the policy would grant it. */
  permissions: z.array(permissionView.extend({ granted: z.boolean() })).optional(),
  warnings: z.array(fileWarning),
});
export type Credentials = z.infer<typeof credentials>;

/** What a grant added to the policy: not what the bundle had already, nor what a warning says is left out. */
export const grantReport = z.object({ permissions: z.array(permissionView), warnings: z.array(z.string()) });
export type GrantReport = z.infer<typeof grantReport>;

/** `failure` tells of a restart that failed. The grant stands all the same. */
const granted = z.object({ policy, granted: grantReport, failure: failure.optional() });
const restart = z.boolean().optional();
/** With it, the call fails with CONFLICT if the rows have changed since that version. */
const expectedVersion = id.optional();
/** Without it, a change is refused that leaves no rows, or takes the defaults from a policy that has none. */
const allowEmpty = z.boolean().optional();
const file = z.union([z.string(), bytes]);

export const policyProcedures = {
  'policy.get': query(none, policy),
  /** Reads a policy file and applies nothing. It has either `rows` or `error`. */
  'policy.parse': query(
    z.object({ source: file }),
    z.object({
      rows: z.array(policyRow).optional(),
      warnings: z.array(fileWarning),
      error: failure.extend({ line: id.optional() }).optional(),
    }),
  ),
  /** The installed bundles that meet the conditions, or that may if it `depends` on a contributed one. */
  'policy.reach': query(
    rowFields.pick({ conditions: true }),
    z.object({ bundles: z.array(party), depends: z.boolean() }),
  ),
  /** What these rows would do to the bundles, once those that lose a wire are refreshed. */
  'policy.preview': query(z.object({ rows: z.array(rowFields) }), impact, 'admin'),
  /**
   * Checks obey at once. Wires that are no longer allowed stay until a refresh, which `refresh` does now.
   * A row keeps its `grantedTo` while its name and its condition stay, unless the rows are `imported`.
   */
  'policy.replace': command(
    z.object({
      rows: z.array(rowFields),
      expectedVersion,
      refresh: z.boolean().optional(),
      imported: z.boolean().optional(),
      allowEmpty,
    }),
    policy,
    'admin',
  ),
  /** Puts the default rows back, and removes Permission Admin's entries and defaults. */
  'policy.reset': command(z.object({ expectedVersion }), policy, 'admin'),
  /** Without `location`, sets the defaults. Without `permissions`, removes them or the entry. */
  'policy.setLocation': command(
    z.object({ location: z.string().optional(), permissions: z.array(permissionFields).optional(), allowEmpty }),
    policy,
    'admin',
  ),
  /** Runs no bundle's code, so the answer is `depends` where a contributed condition or type has a say. */
  'policy.check': query(
    z.object({ bundleId: id, permission: permissionFields }),
    z.object({ answer: z.enum(['allowed', 'denied', 'depends']), ruling, grant: policyRow.optional() }),
  ),
  /** Allows the bundle's location those of the permissions that it lacks in whole or in part, before any deny row. */
  'policy.grant': command(
    z.object({ bundleId: id, permissions: z.array(permissionFields), restart }),
    granted,
    'admin',
  ),
  /** `signatureWarning` says why it counts as unsigned, though it has the files of a signature. */
  'policy.credentials': query(
    z.object({ bundleId: id }),
    credentials.extend({ signatureWarning: z.string().optional() }),
  ),

  /** The latest 500 different ones, oldest first. `total` counts every denial since the boot. */
  'denials.list': query(none, z.object({ denials: z.array(denial), total: id })),
  'denials.grant': command(z.object({ id, restart }), granted, 'admin'),
  /** Without `ids`, all. */
  'denials.dismiss': command(z.object({ ids: z.array(id).optional() }), none, 'admin'),

  'trust.list': query(none, z.array(certificate)),
  /** What `trust.add` would do: the file's certificates, and the installed bundles that would gain a trusted signer. */
  'trust.preview': query(
    z.object({ source: file }),
    z.object({
      certificates: z.array(certificate.extend({ trusted: z.boolean(), authority: z.boolean() })),
      bundles: z.array(party.extend({ version: z.string(), signer: z.string() })),
    }),
    'admin',
  ),
  /** The installed bundles that a trusted certificate vouches for. One that `relies` on it loses a signer without it. */
  'trust.dependents': query(z.object({ sha256: z.string() }), z.array(z.object({ id, relies: z.boolean() }))),
  /** Trusts each certificate in a PEM, DER or PKCS #7 file, and gives them. */
  'trust.add': command(z.object({ source: file }), z.array(certificate), 'admin'),
  'trust.remove': command(z.object({ sha256: z.string() }), none, 'admin'),
};

export const policyTopics = {
  /** The rows, Permission Admin's entries, the trusted certificates or the contributed types have changed. */
  'policy.changed': topic(z.object({ version: id })),
  'denials.changed': topic(z.object({ upserted: z.array(denial), removed: z.array(id), total: id })),
};
