import { expect, it } from 'vitest';
import { IllegalStateException } from '../../src';

it('lets a subclass of an API error name itself, but not rename the original', () => {
  class PumpError extends IllegalStateException {
    constructor() {
      super('dry');
      this.name = 'PumpError';
    }
  }
  expect(String(new PumpError())).toBe('PumpError: dry');
  expect(() => (IllegalStateException.prototype.name = 'Other')).toThrow(TypeError);
  expect(String(new IllegalStateException('dry'))).toBe('IllegalStateException: dry');
});
