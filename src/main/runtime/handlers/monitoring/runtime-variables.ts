import { monitorEventLoopDelay } from 'node:perf_hooks';
import { getHeapStatistics } from 'node:v8';
import { type BundleState, type CollectionMethod, Monitorable, StatusVariable } from '../../../../api';
import { frozen } from '../../../services/monitor/jobs';
import type { Monitoring } from '../../../services/monitor/monitoring';
import { noSuchVariable } from '../../../services/monitor/publishers';
import type { RuntimeContext } from '../../context';

const PID = 'mortise.runtime';
const DELAY_RESOLUTION_MS = 50;
const STATES: readonly BundleState[] = ['INSTALLED', 'RESOLVED', 'STARTING', 'ACTIVE', 'STOPPING'];

interface Measure {
  readonly description: string;
  readonly read: () => number;
  readonly unit?: string;
  readonly method?: CollectionMethod;
  readonly type?: 'float';
}

/** Gives the longest delay in the last round, in milliseconds. */
function watchEventLoop({ services }: RuntimeContext, monitoring: Monitoring): () => number {
  const histogram = monitorEventLoopDelay({ resolution: DELAY_RESOLUTION_MS });
  let longest = 0;
  histogram.enable();
  services.own(() => void histogram.disable());
  monitoring.afterRound(() => {
    // It records the whole time between two of its ticks.
    longest = Math.max(0, Math.round(histogram.max / 1e5 - DELAY_RESOLUTION_MS * 10) / 10);
    histogram.reset();
  });
  return () => longest;
}

function cpuMilliseconds(): number {
  const { user, system } = process.cpuUsage();
  return Math.round((user + system) / 1000);
}

function measuresOf(context: RuntimeContext, monitoring: Monitoring): Map<string, Measure> {
  const { table, registry, security } = context.kernel;
  const bundles = STATES.map((state): [string, Measure] => [
    `bundles.${state.toLowerCase()}`,
    {
      description: `Bundles that are ${state}`,
      read: () => table.all().filter((record) => record.state === state).length,
    },
  ]);
  const others: Record<string, Measure> = {
    'heap.used': { description: 'JavaScript heap in use', unit: 'B', read: () => getHeapStatistics().used_heap_size },
    'heap.limit': { description: 'The most heap allowed', unit: 'B', read: () => getHeapStatistics().heap_size_limit },
    'cpu.time': { description: 'Processor time of the process', unit: 'ms', method: 'CC', read: cpuMilliseconds },
    'eventloop.delay': {
      description: 'The longest that the event loop was late, in one second',
      unit: 'ms',
      type: 'float',
      read: watchEventLoop(context, monitoring),
    },
    services: { description: 'Registered services', read: () => registry.all().length },
    denials: { description: 'Permission checks that were denied', method: 'CC', read: () => security.denials.total },
  };
  return new Map([...bundles, ...Object.entries(others)]);
}

/** The runtime's own Monitorable. Its ranking keeps a bundle from taking its place. */
export function publishRuntimeVariables(context: RuntimeContext, monitoring: Monitoring): void {
  const measures = measuresOf(context, monitoring);
  const monitorable = frozen<Monitorable>({
    getStatusVariableNames: () => [...measures.keys()],
    getStatusVariable(id) {
      const measure = measures.get(id);
      if (!measure) throw noSuchVariable(`${PID}/${id}`);
      return StatusVariable[measure.type ?? 'integer'](id, measure.method ?? 'GAUGE', measure.read());
    },
    getDescription: (id) => measures.get(id)?.description,
    getUnit: (id) => measures.get(id)?.unit,
  });
  const properties = { 'service.pid': PID, 'service.ranking': 2 ** 31 - 1 };
  context.services.context.registerService(Monitorable, monitorable, properties);
}
