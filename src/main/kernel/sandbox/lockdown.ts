import { inspect } from 'node:util';
import { tameReflection } from '../security/exports/reflection';
import { markBindings } from '../security/marked-calls';
import { tameFunctionText } from '../security/replaced-built-ins';
import { withoutDetours } from './compile/detours';
import { tameStackTraces } from './stack-traces';

/** The engine's own Error, which SES replaces. Classes from before the lockdown still lead to it. */
const EngineError = Error;

async function lockDownOnce(): Promise<void> {
  // An embedder may have run SES itself.
  if (Object.isFrozen(Object.prototype) && 'harden' in globalThis) return;
  await import('ses');
  const formatter = Error.prepareStackTrace;
  repairIntrinsics({
    // The thread keeps its own console, error handling, `eval` and locales. Compartments get none of the first three.
    consoleTaming: 'unsafe',
    errorTrapping: 'none',
    unhandledRejectionTrapping: 'none',
    evalTaming: 'unsafe-eval',
    localeTaming: 'unsafe',
    reporting: 'none',
    // Stacks stay readable, and `tameStackTraces` decides what they show.
    errorTaming: 'unsafe',
    // Real packages assign `constructor`, `toString` and the like over frozen prototypes.
    overrideTaming: 'severe',
  });
  tameStackTraces(EngineError, formatter);
  markBindings();
  tameReflection();
  tameFunctionText(withoutDetours);
  hardenIntrinsics();
  harden([EngineError, Object.getOwnPropertyDescriptor(new Error(), 'stack')]);
}

/** A lockdown is the thread's and cannot be undone, so this state is rightly shared by all frameworks. */
let lockedDown: Promise<void> | undefined;

export function lockDown(): Promise<void> {
  return (lockedDown ??= lockDownOnce().then(() => {
    // Node inspects values for its own error messages too, and would hand a bundle's hook the host's `inspect`.
    inspect.defaultOptions.customInspect = false;
  }));
}
