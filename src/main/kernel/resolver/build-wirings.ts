import { Namespace } from '../../../api';
import type { Capability, Revision } from '../module/revision';
import type { Wire, Wiring } from '../module/wiring';
import { isPayload } from './fragments';
import { chosenOffers, type Member, type Unit } from './model';
import type { Literal } from './solver';

type Holds = (literal: Literal) => boolean;

const byId = (a: Revision, b: Revision): number => a.bundleId - b.bundleId;

function wiresOf({ slots, host }: Member, holds: Holds): Wire[] {
  const wires: Wire[] = [];
  for (const slot of slots) {
    for (const { capability, member } of chosenOffers(slot, holds)) {
      const { namespace } = capability;
      if (member.host === host && (namespace === Namespace.PACKAGE || namespace === Namespace.BUNDLE)) continue;
      const requirement = slot.clauseOf?.(capability) ?? slot.requirement;
      wires.push({ requirement, capability, requirer: host.revision, provider: member.host.revision });
    }
  }
  return wires;
}

function withoutSubstituted(capabilities: readonly Capability[], wires: readonly Wire[]): Capability[] {
  const imported = new Set<string | undefined>();
  for (const { capability } of wires) if (capability.namespace === Namespace.PACKAGE) imported.add(capability.names[0]);
  return capabilities.filter(
    ({ effective, namespace, names }) => effective && !(namespace === Namespace.PACKAGE && imported.has(names[0])),
  );
}

/** Undefined if the unit was resolved and gains nothing. */
function wiringOf(unit: Unit, holds: Holds): Wiring | undefined {
  const { revision, wiring } = unit;
  const attached = (revision.isFragment ? [] : unit.attachments)
    .filter(({ literal }) => holds(literal))
    .sort((a, b) => byId(a.revision, b.revision));
  const wires = (wiring?.wires ?? []).concat(...[unit, ...attached].map((member) => wiresOf(member, holds)));
  if (attached.length === 0 && wires.length === wiring?.wires.length) return undefined;
  const fragments = attached.map((attachment) => attachment.revision);
  const own = revision.isFragment ? revision.capabilities.filter((it) => !isPayload(it)) : revision.capabilities;
  const hosted = fragments.flatMap(({ capabilities }) => capabilities.filter(isPayload));
  return {
    revision,
    capabilities: withoutSubstituted((wiring?.capabilities ?? own).concat(hosted), wires),
    wires,
    fragments: fragments.concat(wiring?.fragments ?? []).sort(byId),
  };
}

/** The wirings that a model makes or lengthens, by ascending bundle id. */
export function buildWirings(units: readonly Unit[], holds: Holds): Map<Revision, Wiring> {
  const wirings = new Map<Revision, Wiring>();
  for (const unit of units.toSorted((a, b) => byId(a.revision, b.revision))) {
    const wiring = holds(unit.literal) ? wiringOf(unit, holds) : undefined;
    if (wiring) wirings.set(unit.revision, wiring);
  }
  return wirings;
}
