import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { type Input, type Output, procedures, type RuntimeProcedureName, topics } from '../../src/contract';
import { TABLE_EVENT } from '../../src/main/runtime/access/admission';
import { openRuntime } from '../../src/main/runtime/runtime';
import { type Caller, type RuntimeOptions, Signal } from '../../src/main/runtime/thread';
import { temporaryFolder } from './framework';

/** A runtime in this thread, on real storage. Whatever it answers or emits is checked against the contract. */
export async function startRuntime(options: Partial<RuntimeOptions> = {}) {
  const folder = temporaryFolder();
  const storage = options.storage ?? join(folder, 'storage');
  const caller: Caller = { transport: 'local', connection: 'test' };
  const events: { name: string; payload: unknown }[] = [];
  const open = (more: Partial<RuntimeOptions>) =>
    openRuntime(
      {
        storage,
        home: join(import.meta.dirname, '../..'),
        signals: new Int32Array(new SharedArrayBuffer(Signal.COUNT * 4)),
        ...options,
        ...more,
      },
      (name, payload) => {
        if (String(name) !== TABLE_EVENT)
          events.push({ name, payload: topics[name].payload.parse(structuredClone(payload)) });
      },
    );
  let runtime = await open({});
  onTestFinished(() => runtime.close());

  const call = async <N extends RuntimeProcedureName>(name: N, input: Input<N>) =>
    procedures[name].output.parse(structuredClone(await runtime.call(name, input, caller))) as Output<N>;

  return {
    folder,
    storage,
    caller,
    events,
    call,
    get runtime() {
      return runtime;
    },
    /** Runs a shell line in `folder`. */
    sh: (line: string) => call('shell.run', { line, cwd: folder }),
    /** Writes a file into `folder`. */
    write: (name: string, data: Uint8Array | string) => writeFileSync(join(folder, name), data),
    /** Each bundle's state under its name, without the system bundle. */
    states: async () =>
      Object.fromEntries((await call('bundles.list', {})).slice(1).map((row) => [row.label, row.state])),
    async restart(more: Partial<RuntimeOptions> = {}) {
      await runtime.close();
      runtime = await open(more);
    },
  };
}
