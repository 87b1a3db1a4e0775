import { createHash } from 'node:crypto';
import { BundleException, RegionFilter } from '../../../api';
import type { Digraph, Draft } from '../../../contract/regions';
import { callError } from '../../../contract/transport/failures';
import type { Kernel } from '../../kernel/kernel';
import { regionsOf } from '../../kernel/regions';
import type { Model } from '../../kernel/regions/model';
import { Topology } from '../../kernel/regions/topology';
import { refuseSystem } from '../handlers/bundles';

export function digraphOf(kernel: Kernel): Digraph {
  const { topology, members } = regionsOf(kernel).model;
  const names = [...topology.regions.keys()];
  const edges = names.flatMap((from) =>
    [...topology.from(from)].map(([to, filter]) => ({ from, to, policy: filter.getSharingPolicy() })),
  );
  const byRegion = Map.groupBy(kernel.table.all(), ({ id }) => members.get(id));
  return {
    stamp: createHash('sha256')
      .update(JSON.stringify([names, edges]))
      .digest('base64url'),
    regions: names.map((name) => ({ name, bundleIds: byRegion.get(name)?.map(({ id }) => id) ?? [] })),
    edges,
  };
}

export function checkedRegion(topology: Topology, name: string): string {
  if (topology.has(name)) return name;
  throw callError('NOT_FOUND', `There is no region "${name}".`, 'Create it first, or choose another.');
}

function outdated(what: string): BundleException {
  return new BundleException('INVALID_OPERATION', `${what} since this draft was begun.`, {
    remedy: 'Nothing was changed. Discard the draft, and make the edits again.',
  });
}

function topologyOf({ regions, edges }: Draft): Topology {
  let topology = regions.reduce((made, name) => made.with(name), new Topology());
  for (const { from, to, policy } of edges)
    topology = topology.connected(checkedRegion(topology, from), new RegionFilter(policy), checkedRegion(topology, to));
  return topology;
}

/** The digraph that a draft would make of the present one. It leaves no bundle without the region that it had. */
export function modelOf(kernel: Kernel, draft: Draft): Model {
  if (draft.base !== digraphOf(kernel).stamp) throw outdated('The regions or their edges have been changed');
  const topology = topologyOf(draft);
  const model = regionsOf(kernel).model.copy();
  const moves = new Map<number, string>();
  for (const { bundleId, from, to } of draft.moves) {
    const record = kernel.table.get(bundleId);
    // One that has been uninstalled meanwhile needs no region.
    if (!record) continue;
    refuseSystem(record, 'moved');
    if (model.members.get(bundleId) !== from) throw outdated(`${record.label} has been moved`);
    moves.set(bundleId, checkedRegion(topology, to));
  }
  for (const { id, label } of kernel.table.all()) {
    const region = moves.get(id) ?? model.members.get(id);
    if (region === undefined || topology.has(region)) continue;
    throw new BundleException('INVALID_OPERATION', `Region "${region}" cannot be removed: it holds ${label}.`, {
      remedy:
        id === 0
          ? "The system bundle's region always stays."
          : 'Move its bundles to another region, or uninstall them.',
    });
  }
  model.change(topology, moves);
  return model;
}
