import type { Failure } from '../../../contract/declare';
import type { RuntimeOptions } from '../thread';

/** How one life of a runtime ended. */
export type Ending =
  | { readonly kind: 'closed'; readonly failure?: Failure; readonly again?: boolean }
  | { readonly kind: 'refused'; readonly failure: Failure }
  | { readonly kind: 'crashed'; readonly failure: Failure; readonly culprit?: RuntimeOptions['quarantine'] };

export const STOPPED: Failure = {
  code: 'RUNTIME_STOPPED',
  message: 'The runtime has stopped.',
  remedy: 'Try again once it runs.',
};

/** The first suspect is stopped. The others are named, since it may only have done what they asked. */
export function blame(code: string, deed: string, [bundleId, ...others]: readonly number[]): Ending {
  if (bundleId === undefined) {
    const remedy = 'No one bundle was found to be the cause. See the log. --watchdog and --memory raise the limits.';
    return { kind: 'crashed', failure: { code, message: `The runtime ${deed}, and was ended.`, remedy } };
  }
  const doubt =
    others.length > 0 ? ` Bundle ${others.join(' and bundle ')} had a part in that, and may be the real cause.` : '';
  const message = `Bundle ${bundleId} ${deed}, so the runtime was ended.${doubt}`;
  return {
    kind: 'crashed',
    failure: { code, message, remedy: 'The bundle stays stopped. Mend or uninstall it.' },
    culprit: { bundleId, reason: `It ${deed}.${doubt}` },
  };
}

export const outOfMemory = (limitMb: number, suspects: readonly number[]): Ending =>
  blame('RUNTIME_OUT_OF_MEMORY', `used up the memory limit of ${limitMb} MB`, suspects);

export function crash(part: 'thread' | 'process', cause: string): Ending {
  const remedy = 'Check whether the last operation took effect before you repeat it.';
  return {
    kind: 'crashed',
    failure: { code: 'RUNTIME_CRASHED', message: `The runtime's ${part} died: ${cause}`, remedy },
  };
}
