import * as util from 'node:util';
import { plainCopy } from '../../security/plain-copy';
import { fronted, frontsOf } from '../globals/boundary';
import { format, inspect } from '../globals/console';
import { TextDecoder, TextEncoder } from '../globals/text';
import { contained } from '../globals/timers';
import type { BuiltinContext } from '.';

type Callable = (this: unknown, ...args: unknown[]) => unknown;

const CUSTOM_PROMISIFY = Symbol.for('nodejs.util.promisify.custom');

function promisify(original: Callable): unknown {
  return (
    Reflect.get(original, CUSTOM_PROMISIFY) ??
    function (this: unknown, ...args: unknown[]): Promise<unknown> {
      return new Promise((resolve, reject) => {
        original.call(this, ...args, (error: unknown, value: unknown) => (error ? reject(error) : resolve(value)));
      });
    }
  );
}

export function makeUtil({ space }: BuiltinContext): object {
  function deprecate(original: Callable, message: unknown): Callable {
    let warned = false;
    return function (...args) {
      if (!warned) space.log('warn', `${message}`);
      warned = true;
      return new.target ? Reflect.construct(original, args, new.target) : original.apply(this, args);
    };
  }
  function callbackify(original: Callable): Callable {
    return function (...args) {
      const callback = args.pop();
      Promise.resolve(original.apply(this, args)).then(
        (value) => contained(space, callback, [null, value])(),
        (error: unknown) => contained(space, callback, [error || new Error('The promise was rejected.')])(),
      );
    };
  }
  return {
    ...frontsOf(util, 'inherits stripVTControlCharacters toUSVString'),
    isDeepStrictEqual: fronted((a: unknown, b: unknown) => util.isDeepStrictEqual(plainCopy(a), plainCopy(b))),
    types: frontsOf(util.types, Object.keys(util.types).join(' ')),
    format: fronted(format),
    formatWithOptions: (_options: unknown, ...args: unknown[]) => format(...args),
    inspect: Object.assign(fronted(inspect), { custom: util.inspect.custom }),
    promisify: Object.assign((original: Callable) => promisify(original), { custom: CUSTOM_PROMISIFY }),
    // NODE_DEBUG is for the host.
    debuglog: () => Object.assign(() => undefined, { enabled: false }),
    callbackify,
    deprecate,
    TextDecoder,
    TextEncoder,
  };
}
