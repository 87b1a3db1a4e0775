import fc from 'fast-check';
import { expect } from 'vitest';
import { IllegalArgumentException } from '../../src/api';

export const seeded = { seed: 50, numRuns: 400 };

/** Short texts made of the given pieces. */
export const pieces = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });

/** The result, or nothing after a proper refusal. Any other error fails the test. */
export function attempt<T>(make: () => T): T | undefined {
  try {
    return make();
  } catch (error) {
    if (!(error instanceof IllegalArgumentException)) throw error;
    expect(error.remedy).toBeTruthy();
    return undefined;
  }
}
