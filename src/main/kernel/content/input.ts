import type { BundleInput } from '../../../api';
import { asBundleException, readError } from './errors';
import { checkArchiveSize } from './limits';

interface Closable extends AsyncIterable<Uint8Array> {
  on?(event: 'error', listener: () => void): unknown;
  destroy?(): unknown;
}

/** Closes a stream, read or not. It never fails, so that it cannot hide the caller's own outcome. */
export async function closeInput(input: BundleInput | undefined): Promise<void> {
  if (!input || input instanceof Uint8Array) return;
  const stream: Closable = input;
  try {
    if (typeof stream.destroy === 'function') {
      // The iterator of a Node stream closes it only once started, and a file may still fail to open.
      stream.on?.('error', () => undefined);
      stream.destroy();
    } else {
      await stream[Symbol.asyncIterator]().return?.();
    }
  } catch {
    // It was closed or broken already.
  }
}

/** Gives a copy of all the input's bytes, and closes it whatever happens. */
export async function readInput(input: BundleInput): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of input instanceof Uint8Array ? [input] : input) {
      if (!(chunk instanceof Uint8Array)) {
        throw readError('The input gave something other than bytes.', 'Pass a Uint8Array, or a stream of them.');
      }
      checkArchiveSize((size += chunk.length));
      // A producer may fill one buffer again and again.
      chunks.push(new Uint8Array(chunk));
    }
  } catch (error) {
    throw asBundleException(error);
  } finally {
    await closeInput(input);
  }
  return chunks.length === 1 && chunks[0] ? chunks[0] : new Uint8Array(Buffer.concat(chunks));
}
