import {
  type BundleContext,
  Consumer,
  Monitorable,
  MonitorListener,
  ServiceTracker,
  StatusVariable,
  type Wire,
  WireConstants,
} from 'mortise';
import { Channel } from './channel.js';

const PID = 'plant.historian';
const READINGS = 'readings';
const TREND = '.trend';

// Each wire gives two variables: its value, which the runtime samples, and its trend, which notifies of changes.
export function start(context: BundleContext): void {
  const listener = new ServiceTracker(context, MonitorListener).open();
  let channels = new Map<Wire, Channel>();
  let readings = 0;

  const channelOf = (id: string): Channel | undefined =>
    [...channels.values()].find(({ name }) => id === name || id === name + TREND);

  function variableOf(id: string): StatusVariable {
    if (id === READINGS) return StatusVariable.integer(id, 'CC', readings);
    const channel = channelOf(id);
    if (!channel) throw new Error(`No wire feeds ${id}.`);
    return id === channel.name
      ? StatusVariable.float(id, 'GAUGE', channel.value)
      : StatusVariable.string(id, 'DER', channel.trend);
  }

  const historian: Consumer & Monitorable = {
    producersConnected(wires) {
      // A wire whose property `variable` was edited starts afresh.
      const kept = (wire: Wire, fresh: Channel): Channel => {
        const known = channels.get(wire);
        return known?.name === fresh.name ? known : fresh;
      };
      channels = new Map(wires.map((wire) => [wire, kept(wire, new Channel(context, wire))]));
    },
    updated(wire, value) {
      const channel = channels.get(wire);
      readings++;
      if (channel?.accept(value as number)) listener.getService()?.updated(PID, variableOf(channel.name + TREND));
    },
    getStatusVariableNames: () => [READINGS, ...[...channels.values()].flatMap(({ name }) => [name, name + TREND])],
    getStatusVariable: variableOf,
    notifiesOnChange: (id) => id.endsWith(TREND),
    resetStatusVariable(id) {
      if (id === READINGS) readings = 0;
      return id === READINGS;
    },
    getDescription: (id) => (id === READINGS ? 'Values that have come over all wires' : channelOf(id)?.description),
    getUnit: (id) => (id.endsWith(TREND) ? undefined : channelOf(id)?.unit),
  };
  context.registerService([Consumer, Monitorable], historian, {
    'service.pid': PID,
    'service.description': 'Plant historian',
    [WireConstants.WIREADMIN_CONSUMER_FLAVORS]: ['number'],
  });
}
