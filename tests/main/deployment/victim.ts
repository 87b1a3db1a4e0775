// A process that boots a runtime, deploys a package, and is killed on the way: victim STORAGE STEP [PACKAGE].
// Without a package, it is killed while the boot recovers, after so many writes.
import { readFileSync } from 'node:fs';
import { openRuntime } from '../../../src/main/runtime/runtime';
import { Signal } from '../../../src/main/runtime/thread';
import { Database } from '../../../src/main/store/database';

const [storage = '', moment, file] = process.argv.slice(2);
let left = Number(moment);
const countDown = () => left-- === 0 && process.kill(process.pid, 'SIGKILL');

if (!file) {
  const { run } = Database.prototype;
  Database.prototype.run = function (...parameters) {
    countDown();
    return run.apply(this, parameters);
  };
}
const signals = new Int32Array(new SharedArrayBuffer(Signal.COUNT * 4));
const runtime = await openRuntime({ storage, home: storage, signals }, (name) => {
  if (name === 'deployments.progress') countDown();
});
if (file) {
  const caller = { transport: 'local', connection: 'victim' } as const;
  const staged = await runtime.call(
    'deployments.stage',
    { kind: 'file', name: file, bytes: readFileSync(file) },
    caller,
  );
  await runtime.call('deployments.install', staged, caller);
}
// Also the last kill comes without a clean stop: what has been reported must be there.
process.kill(process.pid, 'SIGKILL');
