// The entry of a runtime's thread.
import { callError } from '../../contract/transport/failures';
import { holdRuntime } from './supervisor/hold-runtime';

/** On an older one, SQLite's addon takes the whole process down. */
const OLDEST_NODE = 22;

void holdRuntime(async (options, emit) => {
  if (Number.parseInt(process.versions.node) < OLDEST_NODE) {
    throw callError(
      'UNSUPPORTED_OPERATION',
      `A runtime cannot run on Node ${process.versions.node}.`,
      'Use a newer Node or Electron, or start "mortise serve" and attach to it with --connect.',
    );
  }
  const [load] = Object.values(import.meta.glob<{ openRuntime: Parameters<typeof holdRuntime>[0] }>('./runtime.ts'));
  if (!load) throw callError('UNSUPPORTED_OPERATION', 'This build has no runtime.');
  const { openRuntime } = await load();
  return openRuntime(options, emit);
});
