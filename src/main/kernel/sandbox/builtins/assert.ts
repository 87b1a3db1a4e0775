import host from 'node:assert';
import { plainCopy } from '../../security/plain-copy';
import { ownError, SharedError, words } from '../globals/boundary';

type Check = (...args: unknown[]) => unknown;

const CHECKS = words(`equal notEqual strictEqual notStrictEqual deepEqual notDeepEqual deepStrictEqual
  notDeepStrictEqual match doesNotMatch throws doesNotThrow rejects doesNotReject ifError fail`);

export function makeAssert(): object {
  class AssertionError extends SharedError {
    override name = 'AssertionError';
    readonly code = 'ERR_ASSERTION';

    constructor({ message, actual, expected, operator }: Partial<host.AssertionError> = {}) {
      super(message);
      Object.assign(this, { actual, expected, operator });
    }
  }
  function rethrow(error: unknown): never {
    throw error instanceof host.AssertionError ? new AssertionError(error) : ownError(error);
  }
  function front(check: Check): Check {
    return (...args) => {
      try {
        const result = check(...args);
        return result instanceof Promise ? result.then(() => undefined, rethrow) : undefined;
      } catch (error) {
        rethrow(error);
      }
    };
  }
  function flavour(source: object): object {
    // Node's `ok` would quote the calling line from a file of the host.
    const ok = (actual: unknown, message: unknown = 'The expression evaluated to a falsy value'): void => {
      if (actual) return;
      throw message instanceof Error ? message : new AssertionError({ message: `${message}`, actual, expected: true });
    };
    const checks = CHECKS.map((name) => {
      const check = Reflect.get(source, name) as Check;
      return [name, front(/deep/i.test(name) ? (...args) => check(...args.map((value) => plainCopy(value))) : check)];
    });
    return Object.assign(ok, { ok, AssertionError }, Object.fromEntries(checks));
  }
  const strict = flavour(host.strict);
  return Object.assign(flavour(host), { strict: Object.assign(strict, { strict }) });
}
