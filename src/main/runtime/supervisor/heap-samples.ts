import type { HeapProfiler, Session } from 'node:inspector';

type Node = HeapProfiler.SamplingHeapProfileNode;

/** What is still alive of all that one call stack has allocated. */
export interface Holding {
  /** The tags of the sandbox's scripts on that stack, the innermost first. */
  readonly tags: readonly string[];
  readonly bytes: number;
}

/** The engine's sampling of allocations in this thread. It slows allocation down, so it runs only near the limit. */
export class HeapSamples {
  readonly #session: Session;

  constructor(intervalBytes: number) {
    this.#session = new (process.getBuiltinModule('node:inspector').Session)();
    this.#session.connect();
    this.#session.post('HeapProfiler.startSampling', { samplingInterval: intervalBytes });
  }

  /** A session in its own thread answers at once. */
  read(): Holding[] {
    const tags = new Map<string, string>();
    // Samples name no script that was evaluated, but the debugger lists them all when it is switched on.
    this.#session.on('Debugger.scriptParsed', ({ params: { scriptId, url } }) => {
      if (url.includes('#')) tags.set(scriptId, url.slice(url.lastIndexOf('#') + 1));
    });
    for (const method of ['Debugger.enable', 'Debugger.disable']) this.#session.post(method);
    this.#session.removeAllListeners();
    const holdings: Holding[] = [];
    const visit = ({ callFrame, selfSize, children }: Node, outer: readonly string[]): void => {
      const tag = tags.get(callFrame.scriptId);
      const stack = tag === undefined || tag === outer[0] ? outer : [tag, ...outer];
      if (selfSize > 0) holdings.push({ tags: stack, bytes: selfSize });
      for (const child of children) visit(child, stack);
    };
    this.#session.post('HeapProfiler.getSamplingProfile', (error, result) => error ?? visit(result.profile.head, []));
    return holdings;
  }

  stop(): void {
    this.#session.post('HeapProfiler.stopSampling');
    this.#session.disconnect();
  }
}
