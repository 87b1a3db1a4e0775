// Preloaded into `mortise serve`: its runtime's thread then collects garbage often, so that its heap shows what is alive.
import { isMainThread } from 'node:worker_threads';

if (!isMainThread) setInterval(globalThis.gc, 1000).unref();
