// A runtime's thread that misbehaves on request, in ways that the real kernel gives no means to.
import { callError } from '../../../../src/contract/transport/failures';
import { holdRuntime } from '../../../../src/main/runtime/supervisor/hold-runtime';
import { Signal } from '../../../../src/main/runtime/thread';

void holdRuntime(async ({ signals, properties = {}, quarantine, demo }) => {
  const uncaught: string[] = [];
  const ending = Promise.withResolvers<undefined>();
  const busyUntil = (done: () => boolean, pulse: boolean) => {
    while (!done()) if (pulse) Atomics.add(signals, Signal.PULSE, 1);
  };
  const spin = (bundleId: number) => {
    Atomics.store(signals, Signal.RUNNING_BUNDLE, bundleId);
    busyUntil(() => false, false);
  };
  const stray = async () => {
    void Promise.reject(new Error('rejected'));
    setImmediate(() => {
      throw new Error('thrown');
    });
    await new Promise(setImmediate);
  };

  const boots: Record<string, () => unknown> = {
    refuse: () => Promise.reject(callError('STORAGE_LOCKED', 'It is locked.', 'Wait.')),
    exit: () => process.exit(7),
    // Bundles 1 to 6 spin, each until it is stopped.
    spin: () => quarantine?.bundleId !== 6 && spin((quarantine?.bundleId ?? 0) + 1),
    stray,
  };
  await boots[properties.boot ?? '']?.();

  const calls: Record<string, (input: never) => unknown> = {
    describe: () => ({ quarantine, demo, uncaught: uncaught.toSorted() }),
    exit: () => process.exit(7),
    pid: () => process.pid,
    spin,
    stray,
    work: (ms: number) => {
      const end = Date.now() + ms;
      busyUntil(() => Date.now() > end, true);
      return 'done';
    },
    resolve: () => {
      busyUntil(() => Atomics.load(signals, Signal.CANCEL_RESOLVE) === 1, true);
      return 'cancelled';
    },
    eat: (bundleId: number) => {
      Atomics.store(signals, Signal.RUNNING_BUNDLE, bundleId);
      const hoard: unknown[] = [];
      busyUntil(() => hoard.push(new Array(1000).fill(0)) < 0, true);
    },
    shutDown: () => ending.resolve(undefined),
    unclonable: () => () => undefined,
  };
  return {
    ended: ending.promise,
    call: async (name, input) => calls[name]!(input as never),
    disconnect: () => undefined,
    reportUncaught: (error) => void uncaught.push((error as Error).message),
    close: async () => void (properties.close === 'spin' && spin(3)),
  };
});
