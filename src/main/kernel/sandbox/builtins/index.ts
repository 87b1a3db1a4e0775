// The built-in modules that bundles may import, with or without `node:`. Any other is refused by name.
import * as querystring from 'node:querystring';
import { forReading } from '../../security/exports/reflection';
import type { ModuleSpace } from '../code-loader';
import { fronted, frontsOf, words } from '../globals/boundary';
import { makeAssert } from './assert';
import { makeCrypto } from './crypto';
import { makeFiles } from './fs';
import { makePath, makeUrl, pathOfUrl } from './paths';
import { makeTimerPromises } from './timer-promises';
import { makeUtil } from './util';

/** The bundle that a built-in is made for. */
export interface BuiltinContext {
  readonly space: ModuleSpace;
  /** What the names of its scripts end with. */
  readonly tag: string;
  readonly globals: Readonly<Record<string, unknown>>;
  /** The bundle's instance of another built-in. */
  builtin(name: string): unknown;
  /** Runs one of the packages of `vendored.ts` in the bundle's compartment. */
  vendored(name: 'events' | 'buffer'): unknown;
  /** The `require` of a file in the bundle. */
  requireFrom(path: string): unknown;
}

function pick({ globals }: BuiltinContext, names: string): object {
  return Object.fromEntries(words(names).map((name) => [name, globals[name]]));
}

/** Each is called at most once for a bundle, and gives an object that is that bundle's alone. */
export const BUILTINS: Readonly<Record<string, (context: BuiltinContext) => unknown>> = {
  assert: () => makeAssert(),
  'assert/strict': (context) => (context.builtin('assert') as { strict: unknown }).strict,
  buffer: (context) => Object.assign(context.vendored('buffer') as object, pick(context, 'atob btoa')),
  console: ({ globals }) => globals.console,
  crypto: makeCrypto,
  events: (context) => context.vendored('events'),
  'fs/promises': makeFiles,
  module: (context) => ({ createRequire: (from: unknown) => context.requireFrom(pathOfUrl(from)) }),
  os: () => ({ EOL: '\n', platform: () => process.platform }),
  path: makePath,
  'path/posix': (context) => context.builtin('path'),
  perf_hooks: (context) => pick(context, 'performance'),
  process: ({ globals }) => globals.process,
  querystring() {
    const stringify = fronted((value: unknown, ...rest: []) =>
      querystring.stringify(forReading(value) as querystring.ParsedUrlQueryInput, ...rest),
    );
    return { ...frontsOf(querystring, 'parse decode escape unescape'), stringify, encode: stringify };
  },
  timers: (context) => pick(context, 'setTimeout setInterval setImmediate clearTimeout clearInterval clearImmediate'),
  'timers/promises': makeTimerPromises,
  tty: () => ({ isatty: () => false }),
  url: makeUrl,
  util: makeUtil,
  'util/types': (context) => (context.builtin('util') as { types: unknown }).types,
};
