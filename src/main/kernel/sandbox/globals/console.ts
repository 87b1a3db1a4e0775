import { formatWithOptions, inspect as hostInspect, type InspectOptions } from 'node:util';
import { revealed } from '../../security/view';
import { plainCopy } from '../../security/plain-copy';
import type { ConsoleLevel, ModuleSpace } from '../code-loader';
import { across } from './boundary';
import { searchParams, urls } from './url';

/** A hook would be handed the host's `inspect`, and the other two look inside what hides on purpose. */
const SAFE: InspectOptions = { customInspect: false, showHidden: false, showProxy: false };

const SHOWN_DEPTH = 4;

function readable(value: unknown): unknown {
  const real = revealed(value);
  return (
    (urls.find(real) ?? searchParams.find(real))?.toString() ?? (real === value ? plainCopy(value, SHOWN_DEPTH) : real)
  );
}

export function format(...args: unknown[]): string {
  const [first, ...rest] = args.map(readable);
  // `%o` turns hidden properties and proxies back on.
  const pattern =
    typeof first === 'string' && rest.length > 0 ? first.replace(/%[%o]/g, (it) => it.toUpperCase()) : first;
  return args.length === 0 ? '' : across(() => formatWithOptions(SAFE, pattern, ...rest));
}

export function inspect(value: unknown, options?: InspectOptions): string {
  const { depth = 2, breakLength = 80, compact = 3, maxArrayLength = 100, sorted } = Object(options) as InspectOptions;
  return across(() =>
    hostInspect(readable(value), { ...SAFE, depth, breakLength, compact, maxArrayLength, sorted: Boolean(sorted) }),
  );
}

/** A console that writes to the bundle's log. */
export function makeConsole(space: ModuleSpace): Record<string, unknown> {
  const counts = new Map<string, number>();
  const starts = new Map<string, number>();
  let indent = '';
  const at =
    (level: ConsoleLevel) =>
    (...args: unknown[]): void =>
      space.log(level, indent ? format(...args).replace(/^/gm, indent) : format(...args));
  const log = at('info');
  function group(...args: unknown[]): void {
    if (args.length > 0) log(...args);
    indent += '  ';
  }
  function timeLog(label: unknown = 'default', ...args: unknown[]): void {
    const start = starts.get(`${label}`);
    if (start !== undefined) log('%s: %sms', label, (performance.now() - start).toFixed(3), ...args);
  }
  return {
    log,
    info: log,
    warn: at('warn'),
    error: at('error'),
    debug: at('debug'),
    trace: at('trace'),
    dir: (value: unknown, options?: InspectOptions) => log(inspect(value, options)),
    table: (rows: unknown) => log(rows),
    assert(holds: unknown, ...args: unknown[]): void {
      if (!holds) at('error')(args.length > 0 ? `Assertion failed: ${format(...args)}` : 'Assertion failed');
    },
    count(label: unknown = 'default'): void {
      counts.set(`${label}`, (counts.get(`${label}`) ?? 0) + 1);
      log('%s: %d', label, counts.get(`${label}`));
    },
    countReset: (label: unknown = 'default') => void counts.delete(`${label}`),
    time: (label: unknown = 'default') => void starts.set(`${label}`, performance.now()),
    timeLog,
    timeEnd(label: unknown = 'default'): void {
      timeLog(label);
      starts.delete(`${label}`);
    },
    group,
    groupCollapsed: group,
    groupEnd: () => void (indent = indent.slice(2)),
  };
}
