import { expect, it, onTestFinished, vi } from 'vitest';
import { watchPulse } from '../../../../src/main/runtime/supervisor/watchdog';
import { Signal } from '../../../../src/main/runtime/thread';

it.each([
  ['a bundle', 7, 1_000],
  ["the runtime's own work", 0, 6_000],
])('gives %s its time, and no more', (_, bundleId, patience) => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const signals = new Int32Array(Signal.COUNT);
  signals[Signal.PULSE] = 1;
  signals[Signal.RUNNING_BUNDLE] = bundleId;
  const stuck = vi.fn();
  watchPulse(signals, 1_000, stuck);
  vi.advanceTimersByTime(patience);
  expect(stuck).not.toHaveBeenCalled();
  vi.advanceTimersByTime(100);
  expect(stuck.mock.calls).toEqual([[patience]]);
});
