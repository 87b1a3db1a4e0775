import { Namespace } from '../../../api';
import type { Capability, Requirement, Revision } from '../module/revision';
import type { Wiring } from '../module/wiring';

/** Whether a fragment's capability or requirement passes to its host (Core 7.4). */
export function isPayload(item: Capability | Requirement): boolean {
  if ('names' in item) return item.namespace !== Namespace.IDENTITY;
  return item.namespace !== Namespace.HOST && item.namespace !== Namespace.EXECUTION_ENVIRONMENT;
}

export function attachedNamesake(fragment: Revision, host: Wiring): Revision | undefined {
  const { symbolicName } = fragment;
  return host.fragments.find((other) => other === fragment || (symbolicName && other.symbolicName === symbolicName));
}

/** Why a fragment cannot attach to a host that is resolved already, whatever it requires. */
export function lateAttachmentObstacle(
  fragment: Revision,
  hostCapability: Capability,
  host: Wiring,
): 'namesake' | 'resolve-time' | undefined {
  if (attachedNamesake(fragment, host)) return 'namesake';
  return hostCapability.directives['fragment-attachment'] === 'resolve-time' ? 'resolve-time' : undefined;
}
