import { failureOf } from '../../contract/transport/failures';

/** Prints the cause and the remedy, and of the stack only a bundle's own frames. */
export function printError(error: unknown): void {
  const { message, stack, remedy } = failureOf(error);
  console.error([`mortise: ${message}`, stack, remedy].filter(Boolean).join('\n'));
}
