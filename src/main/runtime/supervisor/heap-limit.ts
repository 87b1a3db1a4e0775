import { resourceLimits } from 'node:worker_threads';

/**
 * The engine's own limit lies this far above a runtime's. A thread that runs into the engine's at speed takes the
 * whole process down, so the supervisor ends it on the way there.
 */
export const HEAP_HEADROOM_MB = 1024;

/** The limit of the runtime in this thread. The main thread has none. */
export function heapLimitMb(): number | undefined {
  const engines = resourceLimits.maxOldGenerationSizeMb;
  return engines === undefined ? undefined : engines - HEAP_HEADROOM_MB;
}
