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
  const { openRuntime } = await import('./runtime');
  return openRuntime(options, emit);
});
