import type { WireParty, WireRow } from '../../../contract/wires';
import type { Channel, Connection } from '../../services/wire/channel';
import { describeValue, flavorsAgree, flavorsOf } from '../../services/wire/flavors';
import type { Fault, Party } from '../../services/wire/party';
import type { Switchboard } from '../../services/wire/switchboard';

type Standing = Pick<WireRow, 'state' | 'reason'>;

const listed = (names: readonly string[]): string => names.join(', ') || 'nothing';

export const valueSummary = (value: unknown): { text: string; flavor: string } => ({
  text: describeValue(value),
  flavor: flavorsOf(value)[0] ?? 'object',
});

function absence({ properties: { definition } }: Channel, switchboard: Switchboard): string {
  const missing = (['producer', 'consumer'] as const).filter((side) => !switchboard.partyOf(side, definition[side]));
  return missing.map((side) => `No ${side} with the PID ${definition[side]} is registered.`).join(' ');
}

/** Wire Admin connects such ends all the same, so this is only advice. */
function mismatch({ producer, consumer, scope }: Connection): string | undefined {
  const [offered, wanted] = [producer.declared, consumer.declared];
  if (!flavorsAgree(offered.flavors, wanted.flavors))
    return `The flavors differ: the producer offers ${listed(offered.flavors)}, and the consumer takes ${listed(wanted.flavors)}.`;
  if (scope?.length === 0)
    return `No scope name is both shared and permitted: the producer declares ${listed(offered.scope ?? [])}, and the consumer ${listed(wanted.scope ?? [])}. Each needs WirePermission for a name.`;
  if (offered.composite && wanted.composite && !offered.composite.some((name) => wanted.composite?.includes(name)))
    return `The composite identities differ: the producer has ${listed(offered.composite)}, and the consumer ${listed(wanted.composite)}.`;
  return undefined;
}

function standingOf(channel: Channel, switchboard: Switchboard): Standing {
  const { connection, failing, fault } = channel;
  if (!connection) return { state: 'waiting', reason: absence(channel, switchboard) };
  // A subclass may fit where the declared names do not, and then the values that arrive prove it.
  const reason = connection.previous === undefined ? mismatch(connection) : undefined;
  if (reason) return { state: 'mismatched', reason };
  const present = (failing ? fault : undefined) ?? connection.consumer.fault ?? connection.producer.fault;
  return present
    ? { state: 'failing', reason: `The ${present.side} failed: ${present.message}` }
    : { state: 'connected' };
}

const lastFault = ({ fault, connection }: Channel): Fault | undefined =>
  fault ?? connection?.consumer.fault ?? connection?.producer.fault;

export function wireRow(channel: Channel, switchboard: Switchboard, now: number): WireRow {
  const { connection, lastValue, lastValueAt } = channel;
  const { properties, ...ends } = channel.properties.definition;
  return {
    ...ends,
    properties: properties.map(([key, value]) => ({ key, value: typeof value === 'object' ? [...value] : value })),
    ...standingOf(channel, switchboard),
    scope: connection?.scope?.slice(),
    last: lastValueAt === undefined ? undefined : { ...valueSummary(lastValue), time: lastValueAt },
    rate: connection ? channel.rate.at(now) : 0,
    counts: { ...channel.counts },
    lastError: lastFault(channel),
  };
}

export function partyRow(party: Party | undefined): WireParty | undefined {
  if (!party) return undefined;
  const { description, flavors, scope, composite, filtersItself } = party.declared;
  return {
    serviceId: Number(party.reference.getProperty('service.id')),
    bundleId: Number(party.reference.getProperty('service.bundleid')),
    description: description?.slice(0, 200),
    flavors: [...flavors],
    scope: scope?.slice(),
    composite: composite?.slice(),
    filtersItself,
    error: party.fault,
  };
}
