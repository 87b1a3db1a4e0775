// The entry of a runtime's thread.
import module from 'node:module';
import { callError } from '../../contract/transport/failures';
import { holdRuntime } from './supervisor/hold-runtime';

/** On an older one, SQLite's addon takes the whole process down. */
const OLDEST_NODE = 22;

const isSupported = Number.parseInt(process.versions.node) >= OLDEST_NODE;

// Each thread has to ask for itself.
module.enableCompileCache?.();
const loading = isSupported ? import('./runtime') : undefined;

void holdRuntime(async (options, emit) => {
  if (loading) return (await loading).openRuntime(options, emit);
  throw callError(
    'UNSUPPORTED_OPERATION',
    `A runtime cannot run on Node ${process.versions.node}.`,
    'Use a newer Node or Electron, or start "mortise serve" and attach to it with --connect.',
  );
});
