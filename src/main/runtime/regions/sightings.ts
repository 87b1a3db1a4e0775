import { Namespace } from '../../../api';
import type { Input } from '../../../contract';
import type { Sighting, Target } from '../../../contract/regions';
import type { Kernel } from '../../kernel/kernel';
import { regionsOf } from '../../kernel/regions';
import {
  bundleSubject,
  capabilitySubject,
  serviceSubject,
  type Subject,
  SYSTEM_BUNDLE,
  type Viewer,
  Visibility,
} from '../../kernel/regions/visibility';
import { recordById } from '../handlers/bundle-rows';
import { checkedRegion, modelOf } from './drafts';

function providersOf(kernel: Kernel, target: Target): [what: string, subject: Subject][] {
  if (target.kind === 'bundle') {
    const { label, bundle } = recordById(kernel, target.id);
    return [[`bundle ${label}`, bundleSubject(bundle)]];
  }
  const { name } = target;
  if (target.kind === 'service') {
    return kernel.registry
      .all()
      .filter(({ id, names }) => names.includes(name) || String(id) === name)
      .map(({ id, names, owner, reference }) => [
        `service ${names.includes(name) ? name : names.join(', ')} [${id}] of ${owner.label}`,
        serviceSubject(reference),
      ]);
  }
  return kernel.table
    .all()
    .flatMap(({ revision, label }) =>
      revision.capabilities
        .filter(({ namespace, names }) => namespace === Namespace.PACKAGE && names.includes(name))
        .map((capability): [string, Subject] => [
          `package ${name} of ${label}`,
          capabilitySubject(kernel.views.capability(capability)),
        ]),
    );
}

function judge(
  visibility: Visibility,
  viewer: Viewer,
  subject: Subject,
): Pick<Sighting, 'visible' | 'path' | 'reason'> {
  if (viewer === SYSTEM_BUNDLE) return { visible: true, path: [], reason: 'The system bundle sees everything.' };
  const path = visibility.route(viewer, subject) ?? [];
  if (!visibility.sees(viewer, subject))
    return { visible: false, path, reason: `Hidden by ${visibility.obstacle(viewer, subject)}.` };
  const way = [visibility.regionOf(viewer), ...path.map(({ to }) => to)]
    .map((name = '') => visibility.quoted(name))
    .join(' → ');
  return { visible: true, path, reason: path.length > 0 ? `Seen along ${way}.` : `Both are in region ${way}.` };
}

/** Answers "Can A see B?" for each provider of B. */
export function sightings(kernel: Kernel, { viewer, target, draft }: Input<'regions.sees'>): Sighting[] {
  const visibility = draft ? new Visibility(modelOf(kernel, draft)) : regionsOf(kernel).visibility;
  if (typeof viewer === 'string') checkedRegion(visibility.model.topology, viewer);
  else recordById(kernel, viewer);
  return providersOf(kernel, target)
    .map(([what, subject]) => ({
      what,
      bundleId: subject.bundleId,
      region: visibility.regionOf(subject.bundleId),
      ...judge(visibility, viewer, subject),
    }))
    .sort((a, b) => Number(b.visible) - Number(a.visible));
}
