import fc from 'fast-check';
import { expect } from 'vitest';
import { MortiseError } from '../../src/api';

export const SEEDED = { seed: 20_08, numRuns: 500 };

/** Text made of a grammar's own pieces, which reaches further into a parser than random characters do. */
export const jumble = (pieces: string[], maxLength = 14) =>
  fc.array(fc.constantFrom(...pieces), { maxLength }).map((parts) => parts.join(''));

/** What `parse` gives, or nothing if it refuses with an error of ours that has a remedy. */
export function parsedOrRefused<T>(parse: () => T): T | undefined {
  try {
    return parse();
  } catch (error) {
    expect(error).toBeInstanceOf(MortiseError);
    expect((error as MortiseError).remedy).toBeTruthy();
    return undefined;
  }
}
