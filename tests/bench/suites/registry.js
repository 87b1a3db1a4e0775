import { drive } from '../library.js';
import { medianOf } from '../measure.js';

export const description = '20,000 services under 100 names; lookups are the best of five rounds in each process';

export function run(bench) {
  const { peers, progress, rounds } = bench;
  progress('Mortise');
  const ours = medianOf(rounds, () => drive(bench, 'registry'));
  return peers.names.flatMap((name) => {
    progress(name);
    const theirs = peers.registry(name);
    const row = (work, figure, target) => {
      const peer = peers.cell(name, theirs, figure);
      return { work, unit: 'ms', ours: ours[figure], peer, target, fault: ours.failure };
    };
    return [row('10,000 filtered lookups', 'lookupMs', { ratio: 0.2 }), row('20,000 registrations', 'registerMs')];
  });
}
