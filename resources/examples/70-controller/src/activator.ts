import { type BundleContext, Consumer, WireConstants } from 'mortise';
import { readLimits } from './limits.js';
import { Watch } from './watch.js';

const CHECK_MS = 2_000;
const REPORT_MS = 5 * 60_000;

// The framework ends the timers and trackers, and releases the sensors, when the bundle stops.
export function start(context: BundleContext): void {
  const watches = [...readLimits(context.getBundle())].map(([point, limit]) => new Watch(context, point, limit));
  const check = (): string[] => watches.map((watch) => watch.check());
  const report = (): void => console.info(check().join(', '));
  const consumer: Consumer = {
    updated(wire, value) {
      const pid = wire.getProperty(WireConstants.WIREADMIN_PRODUCER_PID);
      for (const watch of watches) watch.accept(pid, value as number);
    },
  };
  // A wired sensor is judged as soon as it speaks. The others wait for the next check.
  context.registerService(Consumer, consumer, {
    'service.pid': 'plant.controller',
    'service.description': 'Plant controller',
    [WireConstants.WIREADMIN_CONSUMER_FLAVORS]: ['number'],
  });
  report();
  setInterval(check, CHECK_MS);
  setInterval(report, REPORT_MS);
}

export function stop(): void {
  console.info('The plant is no longer watched');
}
