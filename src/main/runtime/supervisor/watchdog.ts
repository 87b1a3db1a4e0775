import { Signal } from '../thread';

/** The patience is split into this many looks at the pulse. */
export const LOOKS = 10;

/**
 * Calls `onStuck` once the pulse has begun and then stood still for `patienceMs`. It counts its own looks and reads no
 * clock, so a machine's sleep costs the thread one look at most. Returns the function that ends the watch.
 */
export function watchPulse(signals: Int32Array, patienceMs: number, onStuck: () => void): () => void {
  let last = 0;
  let missed = 0;
  const timer = setInterval(() => {
    const pulse = Atomics.load(signals, Signal.PULSE);
    missed = pulse === last && pulse !== 0 ? missed + 1 : 0;
    last = pulse;
    if (missed === LOOKS) onStuck();
  }, patienceMs / LOOKS);
  return () => clearInterval(timer);
}
