import { z } from 'zod';
import { bytes, command, failure, id, none, query, topic } from './declare';
import { impact } from './diagnosis';

const name = z.string();
const operation = z.enum(['install', 'update', 'downgrade', 'uninstall']);
const signers = z.array(z.object({ subject: z.string(), trusted: z.boolean() }));
/** `code` is a name such as BAD_HEADER, and `number` the code that OSGi gives it. */
const refusal = failure.extend({ number: id });

const identity = z.object({
  name,
  version: z.string(),
  title: z.string().optional(),
  description: z.string().optional(),
  /** A `data:` URL. */
  icon: z.string().optional(),
});

/** A configuration, wire, dashboard or threshold that a resource declares. */
const item = z.object({
  noun: z.string(),
  key: z.string(),
  /** An operator has changed it since it was deployed. */
  edited: z.boolean(),
});

const row = identity.extend({
  /** The version to which it can go back. */
  previous: z.string().optional(),
  region: z.string().optional(),
  signers,
  headers: z.array(z.object({ name, value: z.string() })),
  /** One without `id` has been uninstalled by hand. */
  bundles: z.array(z.object({ symbolicName: name, version: z.string(), customizer: z.boolean(), id: id.optional() })),
  resources: z.array(z.object({ path: z.string(), size: id, processor: z.string().optional(), items: z.array(item) })),
});
export type PackageRow = z.infer<typeof row>;

const record = z.object({
  id,
  name,
  time: z.number(),
  operation,
  from: z.string().optional(),
  to: z.string().optional(),
  /** `interrupted` was cut short by the end of the runtime, and rolled back. */
  outcome: z.enum(['running', 'succeeded', 'failed', 'cancelled', 'interrupted']),
  recovery: z.string().optional(),
  failure: refusal.extend({ step: z.string() }).optional(),
  notStarted: z.array(z.object({ symbolicName: name, reason: z.string() })),
  warnings: z.array(z.string()),
});
export type DeploymentRecord = z.infer<typeof record>;

const phase = z.enum([
  'journal',
  'stop',
  'bundles',
  'customizers',
  'resources',
  'commit',
  'remove',
  'refresh',
  'start',
]);
export type Phase = z.infer<typeof phase>;

const job = z.object({
  id,
  name,
  /** Absent for an uninstall. */
  version: z.string().optional(),
  /** It can be cancelled in the first two. */
  state: z.enum(['queued', 'running', 'committed', 'rolling back']),
  phases: z.array(phase),
  phase: phase.optional(),
  step: z.string(),
  done: id,
  total: id,
});
export type DeploymentJob = z.infer<typeof job>;

const change = z.enum(['added', 'updated', 'kept', 'removed']);

const plan = identity.extend({
  /** `none` if that version is installed. */
  operation: z.enum([...operation.options, 'none']),
  from: z.string().optional(),
  fixPack: z.string().optional(),
  region: z.string().optional(),
  signers,
  bundles: z.array(
    z.object({
      symbolicName: name,
      change,
      from: z.string().optional(),
      to: z.string().optional(),
      restarted: z.boolean(),
      /** Why it would not resolve. */
      unresolved: z.string().optional(),
      /** Why it could not be started, if it resolves. */
      unstartable: z.string().optional(),
    }),
  ),
  resources: z.array(z.object({ path: z.string(), change, processor: z.string().optional() })),
  items: z.array(item.extend({ change, resource: z.string() })),
  /** On the bundles outside the package. */
  impact,
  /** Each would make the deployment fail. */
  problems: z.array(refusal),
  warnings: z.array(z.string()),
});
export type DeploymentPlan = z.infer<typeof plan>;

const source = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('file'), name, bytes }),
  /** A URL that has a handler, or an absolute path on the runtime's machine. It needs an admin. */
  z.object({ kind: z.literal('url'), url: z.string() }),
  /** The version before the installed one, whole. */
  z.object({ kind: z.literal('previous'), name }),
]);
export type PackageSource = z.infer<typeof source>;

const staged = z.object({ id, region: z.string().optional() });
/** There is no record if that version was installed already. `failure` is the record's. */
const outcome = z.object({ record: record.optional(), failure: failure.optional() });
const keys = z.array(z.string());
const contents = z.object({ configurations: keys, wires: keys, dashboards: keys });
export type PackageContents = z.infer<typeof contents>;

const selection = contents.extend({ name, version: z.string(), title: z.string().optional(), bundleIds: z.array(id) });

/** A staged package is its connection's. Only an admin's may bring a bundle to a location that the policy favours. */
export const deploymentProcedures = {
  'deployments.list': query(none, z.object({ packages: z.array(row), jobs: z.array(job) })),
  /** The latest first. */
  'deployments.history': query(z.object({ name: name.optional() }), z.array(record)),
  /** Reads and checks a package, and keeps it until it is deployed or discarded, or the connection closes. */
  'deployments.stage': command(source, z.object({ id, name, version: z.string() })),
  'deployments.discard': command(z.object({ id }), none),
  'deployments.plan': query(staged, plan, 'operator'),
  'deployments.planUninstall': query(z.object({ name }), plan),
  /** Answers once the result is durable. */
  'deployments.install': command(staged, outcome),
  'deployments.uninstall': command(z.object({ name, forced: z.boolean().optional() }), outcome),
  /** Without `job`, the one that is running. */
  'deployments.cancel': command(z.object({ job: id.optional() }), z.object({ cancelled: z.boolean() })),
  /** `related` are those that the bundles' services take, are wired by or appear on. */
  'deployments.exportable': query(z.object({ bundleIds: z.array(id) }), z.object({ all: contents, related: contents })),
  /** Secrets are left out. */
  'deployments.export': query(
    selection,
    z.object({ fileName: z.string(), bytes, warnings: z.array(z.string()) }),
    'operator',
  ),
  /** The packages that come with Mortise, oldest first. */
  'deployments.examples': query(none, z.array(identity.extend({ url: z.string() })), 'admin'),
};

export const deploymentTopics = {
  /** `row` is absent if the package is not installed. `ended` is the job that brought this about. */
  'deployments.changed': topic(z.object({ name, row: row.optional(), ended: id.optional() })),
  'deployments.progress': topic(job),
};
