import { BundleException, MortiseError } from '../../api';
import { CallError } from '../../contract/client';
import type { Failure } from '../../contract/declare';
import { failureOf } from '../../contract/transport/failures';
import { StorageException } from '../kernel/storage';

const isExplained = (error: unknown): boolean =>
  error instanceof CallError ||
  error instanceof StorageException ||
  (error instanceof BundleException && error.type === 'READ_ERROR');

/** The frames of the unforeseen error behind one of ours, such as what an activator threw. */
function framesOf(thrown: unknown): string | undefined {
  try {
    let error = thrown;
    for (let depth = 0; error instanceof MortiseError && !isExplained(error) && depth < 8; depth++) error = error.cause;
    if (!(error instanceof Error) || isExplained(error)) return undefined;
    return String(error.stack)
      .match(/^ +at .*/gm)
      ?.join('\n');
  } catch {
    // A bundle's error may have getters that throw.
    return undefined;
  }
}

export function describeFailure(thrown: unknown): Failure {
  const stack = framesOf(thrown);
  return stack === undefined ? failureOf(thrown) : { ...failureOf(thrown), stack };
}
