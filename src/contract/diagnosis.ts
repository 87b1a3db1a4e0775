import { z } from 'zod';
import { wireEnd } from './bundles';
import { id, none, query } from './declare';

const chainStep = z.object({ from: id, to: id, label: z.string(), text: z.string() });
export type ChainStep = z.infer<typeof chainStep>;

const rootCause = z.object({
  id: z.string(),
  kind: z.enum([
    'absent',
    'wrong-version',
    'mandatory-attribute',
    'attribute-mismatch',
    'typo',
    'environment',
    'hidden',
    'denied',
    'singleton',
    'uses',
    'gave-up',
  ]),
  summary: z.string(),
  remedy: z.string(),
  direct: z.array(id),
  blocks: z.array(id),
  nearMisses: z.array(z.object({ bundleId: id, text: z.string() })),
  conflict: z
    .object({
      bundleId: id,
      packageName: z.string(),
      chains: z.tuple([z.array(chainStep), z.array(chainStep)]),
      fix: z.string().optional(),
    })
    .optional(),
});
export type RootCause = z.infer<typeof rootCause>;

const diagnosis = z.object({
  rootCauses: z.array(rootCause),
  unresolved: z.array(
    z.object({
      bundleId: id,
      reason: z.string(),
      causes: z.array(z.object({ id: z.string(), path: z.array(chainStep) })),
    }),
  ),
});
export type Diagnosis = z.infer<typeof diagnosis>;

const named = z.object({ id, label: z.string(), version: z.string() });

/** What a change would do to the installed bundles, once they are refreshed. */
export const impact = z.object({
  /** Running now, stopped for the change, and started again. */
  restarted: z.array(named),
  rewired: z.array(
    named.extend({
      changes: z.array(
        z.object({ namespace: z.string(), name: z.string(), from: wireEnd.optional(), to: wireEnd.optional() }),
      ),
    }),
  ),
  /** Resolved now, but not afterwards. */
  broken: z.array(named.extend({ reason: z.string(), running: z.boolean() })),
  /** Unresolved now, and resolved afterwards. */
  mended: z.array(named),
  /** What was granted to bundles that would be uninstalled, in words. It goes with them. */
  revoked: z.array(named.extend({ permissions: z.array(z.string()) })).optional(),
});
export type Impact = z.infer<typeof impact>;

/** All wires from one bundle to another. A `blocked` edge leads from an unresolved bundle to one that it would use. */
const dependency = z.object({
  from: id,
  to: id,
  blocked: z.boolean(),
  via: z.array(z.object({ namespace: z.string(), name: z.string() })),
});
export type Dependency = z.infer<typeof dependency>;

export const diagnosisProcedures = {
  'diagnosis.get': query(none, diagnosis),
  'dependencies.list': query(none, z.array(dependency)),
  /** An update is previewed by `staging.plan`. */
  'bundles.preview': query(z.object({ action: z.enum(['uninstall', 'refresh']), ids: z.array(id).optional() }), impact),
};
