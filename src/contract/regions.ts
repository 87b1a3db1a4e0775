import { z } from 'zod';
import { command, id, none, query, topic } from './declare';
import { impact } from './diagnosis';

/** `from` sees into `to`, as far as one of the filters of a namespace matches. */
const edge = z.object({ from: z.string(), to: z.string(), policy: z.record(z.string(), z.array(z.string())) });
export type RegionEdge = z.infer<typeof edge>;

const digraph = z.object({
  /** Changes with the regions, edges and filters, but not when a bundle comes or goes. */
  stamp: z.string(),
  regions: z.array(z.object({ name: z.string(), bundleIds: z.array(id) })),
  edges: z.array(edge),
});
export type Digraph = z.infer<typeof digraph>;

/** The whole digraph as it is to be. Bundles that it does not move stay where they are. */
const draft = z.object({
  /** The stamp of the digraph that it was made from. */
  base: z.string(),
  regions: z.array(z.string()),
  edges: z.array(edge),
  /** `from` is absent for a bundle that has no region. */
  moves: z.array(z.object({ bundleId: id, from: z.string().optional(), to: z.string() })),
});
export type Draft = z.infer<typeof draft>;

const draftImpact = z.object({
  impact,
  /** Services that a bundle uses now and will no longer see. */
  hiddenServices: z.array(z.object({ serviceId: id, name: z.string(), userId: id, reason: z.string() })),
});
export type DraftImpact = z.infer<typeof draftImpact>;

const target = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('bundle'), id }),
  z.object({ kind: z.literal('package'), name: z.string() }),
  /** By one of its names, or by its id. */
  z.object({ kind: z.literal('service'), name: z.string() }),
]);
export type Target = z.infer<typeof target>;

/** Whether the viewer sees one provider of what was asked for. */
const sighting = z.object({
  /** Such as `package com.acme 1.2.0 of com.acme.lib`. */
  what: z.string(),
  bundleId: id,
  region: z.string().optional(),
  visible: z.boolean(),
  /** The edges that lead to it, open or not. Empty within a region, and where none do. */
  path: z.array(z.object({ from: z.string(), to: z.string(), allowed: z.boolean() })),
  /** A sentence. */
  reason: z.string(),
});
export type Sighting = z.infer<typeof sighting>;

export const regionProcedures = {
  'regions.get': query(none, digraph),
  'regions.preview': query(draft, draftImpact, 'operator'),
  /** All or nothing, and nothing if the digraph has changed meanwhile. It then refreshes what the preview names. */
  'regions.apply': command(draft, draftImpact, 'admin'),
  /** `viewer` is a bundle's id or a region's name. Visible providers come first. */
  'regions.sees': query(
    z.object({ viewer: z.union([id, z.string()]), target, draft: draft.optional() }),
    z.array(sighting),
  ),
};

export const regionTopics = {
  /** Regions, edges or memberships have changed. */
  'regions.changed': topic(none),
};
