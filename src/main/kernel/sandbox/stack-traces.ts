import { SourceMap, type SourceMapPayload } from 'node:module';
import { posix } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { MortiseError } from '../../../api';
import type { Shifts } from './compile/compiled';

type Site = NodeJS.CallSite;
type Formatter = (error: Error, sites: Site[]) => unknown;

export const BUNDLE_SCHEME = 'bundle:/';
const STACK_DEPTH = 40;
/** These members of a call site give away objects. */
const REVEALING = ['constructor', 'getThis', 'getFunction'];

function unshifted(compiledColumn: number, shifts: readonly number[]): number {
  let column = compiledColumn;
  for (let index = 0; index < shifts.length; index += 2) {
    const [at = 0, added = 0] = shifts.slice(index, index + 2);
    if (column > at) column = Math.max(at, column - added);
  }
  return column;
}

export interface SourceMapFile {
  /** The label of the folder that its sources are relative to. */
  readonly folder: string;
  read(): string;
}

/** Maps a script's positions to its author's files. A source map is read only when a stack needs it. */
export class ScriptMap {
  static readonly #byUrl = new Map<string, WeakRef<ScriptMap>>();
  static readonly #forget = new FinalizationRegistry((url: string) => ScriptMap.#byUrl.delete(url));
  static #count = 0;
  /** The name to give the script. It is found by that for as long as someone holds this object. */
  readonly url: string;
  #map: SourceMap | null | undefined;

  constructor(
    url: string,
    private readonly shifts: Shifts,
    private readonly file: SourceMapFile | undefined,
  ) {
    this.url = `${url}?${++ScriptMap.#count}`;
    ScriptMap.#byUrl.set(this.url, new WeakRef(this));
    ScriptMap.#forget.register(this, this.url);
  }

  static locate(url: string, label: string, line: number, compiledColumn: number): string {
    const script = ScriptMap.#byUrl.get(url)?.deref();
    const column = unshifted(compiledColumn, script?.shifts[line] ?? []);
    const entry = script && script.#parsed()?.findEntry(line - 1, column - 1);
    if (!script?.file || !entry || !('originalSource' in entry) || entry.generatedLine !== line - 1)
      return `${label}:${line}:${column}`;
    return `${posix.join(script.file.folder, `${entry.originalSource}`)}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
  }

  #parsed(): SourceMap | null {
    if (this.#map !== undefined || !this.file) return this.#map ?? null;
    // Set first, since a failure here makes a stack of its own.
    this.#map = null;
    try {
      this.#map = new SourceMap(JSON.parse(this.file.read()) as SourceMapPayload);
    } catch {
      // Packages often name a map that they do not ship.
    }
    return this.#map;
  }
}

function frame(site: Site, place: string): string {
  // The engine names a function after what it is assigned to, which may be a hook's result.
  const name = site.getFunctionName()?.replace(/\$m\$+\.\w\./g, '');
  const called = name && name !== 'eval' ? `${site.isConstructor() ? 'new ' : ''}${name} (${place})` : place;
  return `\n    at ${site.isAsync() ? 'async ' : ''}${called}`;
}

function bundleFrame(site: Site): string {
  const url = site.getScriptNameOrSourceURL()?.replace(/#\w+$/, '');
  if (!url?.startsWith(BUNDLE_SCHEME)) return '';
  // Compiled code has one line of its own in front.
  const [line, column] = [(site.getLineNumber() ?? 1) - 1, site.getColumnNumber() ?? 1];
  const file = url.slice(BUNDLE_SCHEME.length).replace(/\?\d+$/, '');
  const readable = file.replace(/(%[\dA-F]{2})+/g, (text) => Buffer.from(text.replaceAll('%', ''), 'hex').toString());
  return frame(site, ScriptMap.locate(url, readable, line, column));
}

function hostFrame(site: Site): string {
  const file = site.getFileName()?.replace(/^.*[\\/]/, '');
  return file ? frame(site, `${file}:${site.getLineNumber()}:${site.getColumnNumber()}`) : '';
}

function heading(error: Error): string {
  try {
    return Error.prototype.toString.call(error);
  } catch {
    return 'Error';
  }
}

function harmless(site: Site): Site {
  const method = (name: string) => () => (Reflect.get(site, name) as () => unknown).call(site);
  const names = Object.getOwnPropertyNames(Object.getPrototypeOf(site)).filter((name) => !REVEALING.includes(name));
  // Source map libraries copy a site from its prototype.
  return Object.create(Object.fromEntries(names.map((name) => [name, method(name)]))) as Site;
}

/**
 * A stack that passes through a bundle shows the bundles' frames alone, and others show no folders. Only the main
 * thread is an embedder's own, so there its errors keep their usual stacks. Call it between SES's repair and hardening.
 */
export function tameStackTraces(EngineError: ErrorConstructor, embeddersFormatter: Formatter | undefined): void {
  const capture = EngineError.captureStackTrace;
  const capturedByBundles = new WeakSet<object>();
  const plain: Formatter = (error, sites) => heading(error) + sites.map((site) => `\n    at ${site}`).join('');

  function taming(embedders: Formatter): Formatter {
    return (error, sites) => {
      const frames = sites.map(bundleFrame).join('');
      if (frames) return heading(error) + frames;
      const exposed =
        error instanceof MortiseError || capturedByBundles.has(error) || sites.some((site) => site.isEval());
      if (isMainThread && !exposed) return embedders(error, sites.map(harmless));
      return heading(error) + sites.map(hostFrame).join('');
    };
  }
  let format = taming(embeddersFormatter ?? plain);
  const tamed = new WeakSet([format]);
  function setFormat(next: Formatter | undefined): void {
    format = next && tamed.has(next) ? next : taming(next ?? plain);
    tamed.add(format);
  }

  // SES's own would leave an empty stack on the many error classes that call it.
  const { captureStackTrace } = {
    captureStackTrace(target: object, above?: () => unknown): void {
      capturedByBundles.add(target);
      capture(target, above ?? captureStackTrace);
    },
  };
  for (const type of [EngineError, Error.prototype.constructor]) {
    Object.defineProperty(type, 'captureStackTrace', { value: captureStackTrace });
  }
  Object.assign(EngineError, { prepareStackTrace: undefined, stackTraceLimit: STACK_DEPTH });
  // Node asks the global Error for the formatter. The engine's is about to be frozen, so neither of these may write to it.
  Object.defineProperties(Error, {
    prepareStackTrace: { get: () => format, set: isMainThread ? setFormat : () => undefined },
    stackTraceLimit: { get: () => STACK_DEPTH, set: () => undefined },
  });
}
