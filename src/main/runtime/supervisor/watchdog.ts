import { Signal } from '../thread';
import { readPath } from './turns';

/** The patience is split into this many looks at the pulse. */
export const LOOKS = 10;
/** The runtime's own work, such as a boot or a huge batch on a busy machine, does end. So it gets this much longer. */
const OWN_WORK_FACTOR = 6;

/**
 * Calls `onStuck` once the pulse has begun and then stood still for `patienceMs`. It counts its own looks and reads no
 * clock, so a machine's sleep costs the thread one look at most.
 */
export function watchPulse(signals: Int32Array, patienceMs: number, onStuck: (ms: number) => void): void {
  let last = 0;
  let missed = 0;
  /** The looks since a bundle was first seen running, while the pulse stood still. */
  let missedByBundles = 0;
  setInterval(() => {
    const pulse = Atomics.load(signals, Signal.PULSE);
    missed = pulse === last && pulse !== 0 ? missed + 1 : 0;
    last = pulse;
    const isBundle = missedByBundles > 0 || readPath(signals).some(({ bundleId }) => bundleId !== 0);
    missedByBundles = missed > 0 && isBundle ? missedByBundles + 1 : 0;
    if (missedByBundles === LOOKS) onStuck(patienceMs);
    else if (missed === LOOKS * OWN_WORK_FACTOR) onStuck(patienceMs * OWN_WORK_FACTOR);
  }, patienceMs / LOOKS);
}
