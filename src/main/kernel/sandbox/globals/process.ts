import type { ConsoleLevel, ModuleSpace } from '../code-loader';
import { words } from './boundary';
import { contained } from './timers';

function hrtime([seconds, nanoseconds]: readonly [number, number] = [0, 0]): [number, number] {
  const elapsed = Math.round(performance.now() * 1e6) - seconds * 1e9 - nanoseconds;
  return [Math.floor(elapsed / 1e9), elapsed % 1e9];
}

/** The variables that the policy lets the bundle read. What it writes, only it sees. */
function makeEnvironment({ guard }: ModuleSpace): object {
  const hosts = (key: string | symbol): string | undefined =>
    typeof key === 'string' ? guard.variable(key) : undefined;
  return new Proxy<Record<string | symbol, unknown>>(
    {},
    {
      get: (own, key) => (key in own ? own[key] : hosts(key)),
      has: (own, key) => key in own || hosts(key) !== undefined,
      set: (own, key, value) => Reflect.set(own, key, `${value}`),
      ownKeys: (own) => [...new Set([...Reflect.ownKeys(own), ...guard.variables()])],
      getOwnPropertyDescriptor(own, key) {
        const value = Object.hasOwn(own, key) ? undefined : hosts(key);
        if (value === undefined) return Reflect.getOwnPropertyDescriptor(own, key);
        return { value, writable: true, enumerable: true, configurable: true };
      },
      preventExtensions: () => false,
    },
  );
}

/** As much of `process` as packages touch on loading. It has no `versions.node`, so they take their portable paths. */
export function makeProcess(space: ModuleSpace): Record<string, unknown> {
  const stream = (fd: number, level: ConsoleLevel): object => ({
    fd,
    isTTY: false,
    write: (text: unknown) => (space.log(level, `${text}`.replace(/\r?\n$/, '')), true),
  });
  const inert: Record<string, unknown> = {
    env: makeEnvironment(space),
    argv: [],
    platform: process.platform,
    version: '',
    versions: {},
    stdout: stream(1, 'info'),
    stderr: stream(2, 'error'),
    cwd: () => '/',
    hrtime: Object.assign((since?: [number, number]) => hrtime(since), {
      bigint: () => BigInt(Math.round(performance.now() * 1e6)),
    }),
    nextTick: (callback: unknown, ...args: unknown[]) => process.nextTick(contained(space, callback, args)),
    emitWarning: (warning: unknown) => space.log('warn', `${warning}`),
  };
  // None of a process's events ever reaches a bundle.
  for (const name of words('on once off addListener removeListener')) inert[name] = () => inert;
  return inert;
}
