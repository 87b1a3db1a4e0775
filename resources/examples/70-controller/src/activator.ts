import type { BundleContext } from 'mortise';
import { readLimits } from './limits.js';
import { Watch } from './watch.js';

const CHECK_MS = 2_000;
const REPORT_MS = 5 * 60_000;

// The framework ends the timers and trackers, and releases the sensors, when the bundle stops.
export function start(context: BundleContext): void {
  const watches = [...readLimits(context.getBundle())].map(([point, limit]) => new Watch(context, point, limit));
  const check = (): string[] => watches.map((watch) => watch.check());
  const report = (): void => console.info(check().join(', '));
  report();
  setInterval(check, CHECK_MS);
  setInterval(report, REPORT_MS);
}

export function stop(): void {
  console.info('The plant is no longer watched');
}
