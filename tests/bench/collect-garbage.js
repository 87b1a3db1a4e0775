// Preloaded into `mortise serve`: its runtime's thread then collects garbage often, so that its heap shows what is alive.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { isMainThread } from 'node:worker_threads';

/** The engine keeps machine code in the heap, and makes more as updates get hot. That would hide a leak, or fake one. */
const STEADY_CODE = ['--no-turbofan', '--no-maglev', '--no-sparkplug', '--no-flush-bytecode'];

if (isMainThread) for (const flag of [...STEADY_CODE, '--expose-gc']) setFlagsFromString(flag);
else setInterval(runInNewContext('gc'), 1000).unref();
