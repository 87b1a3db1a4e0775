import { drive } from '../library.js';
import { medianOf } from '../measure.js';

export const description = 'one visibility check within a service lookup, where each region has an edge to every other';

/**
 * No peer on the class path has regions, so 100 regions are held against 10. A search for each service, shared by
 * all regions, makes a check 10 times as dear at worst. There would be some 10^150 times as many paths.
 */
export function run(bench) {
  const [few, many] = [10, 100].map((count) => {
    bench.progress(`${count} regions`);
    return medianOf(bench.rounds, () => drive(bench, 'regions', String(count)));
  });
  const row = (work, figure, ratio) => ({
    work: `100 regions, ${work}`,
    unit: 'µs',
    ours: many[figure],
    peer: { name: '10 regions', value: few[figure], note: few.failure },
    target: { ratio },
    fault: many.failure,
  });
  return [row('first round', 'firstUs', 10), row('later rounds', 'laterUs', 2)];
}
