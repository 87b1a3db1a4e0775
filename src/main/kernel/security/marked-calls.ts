// A bound function and a proxy call others without a frame of their maker's on the stack. With them a bundle could have
// its importer call `stop` on a Bundle unawares, so these put that frame back.
import { SecurityException } from '../../../api';
import { codeTagged, innermostTag } from './code-stack';
import { type Callable, standingFor } from './replaced-built-ins';

type Apply = (target: Callable, self: unknown, args: readonly unknown[]) => unknown;

/** Calls from a frame that has one bundle's tag. */
export interface Mark {
  readonly apply: Apply;
  /** A tag means nothing once its revision is collected. */
  readonly owner: object;
}

const marks = new WeakMap<object, Mark>();
const engineBind = Function.prototype.bind;

export const bindUnmarked = (target: Callable, ...args: unknown[]): Callable =>
  Reflect.apply(engineBind, target, args) as Callable;

export function markOf(tag: string): Mark {
  const owner = codeTagged(tag);
  if (!owner) throw new SecurityException('This code belongs to no bundle.');
  const known = marks.get(owner);
  if (known) return known;
  const source = `'use strict'; (apply) => (target, self, args) => apply(target, self, args)\n//# sourceURL=mark#${tag}`;
  const mark = { owner, apply: (0, eval)(source)(Reflect.apply) as Apply };
  marks.set(owner, mark);
  return mark;
}

function callersMark(): Mark | undefined {
  const tag = innermostTag();
  return tag === undefined ? undefined : markOf(tag);
}

function marked(target: Callable, mark: Mark | undefined): Callable {
  if (!mark || typeof target !== 'function') return target;
  const construct = Reflect.construct as Callable;
  const proxy: Callable = new Proxy(target, {
    apply: mark.apply,
    construct: (_, args, made) =>
      mark.apply(construct, undefined, [target, args, made === proxy ? target : made]) as object,
  });
  return proxy;
}

/** Call it between SES's repair and hardening. */
export function markBindings(): void {
  const fromAsync = Reflect.get(Array, 'fromAsync') as Callable | undefined;
  const replacements = {
    bind(this: Callable, self: unknown, ...args: unknown[]): Callable {
      return bindUnmarked(marked(this, callersMark()), self, ...args);
    },
    // It alone calls a function later with a `this` of the caller's choice.
    fromAsync(this: unknown, items: unknown, ...[map, self]: unknown[]): unknown {
      return fromAsync?.call(this, items, map && marked(map as Callable, callersMark()), self);
    },
  };
  Object.defineProperty(Function.prototype, 'bind', {
    value: standingFor(engineBind as Callable, replacements.bind as Callable),
  });
  if (fromAsync) Object.defineProperty(Array, 'fromAsync', { value: standingFor(fromAsync, replacements.fromAsync) });
}
