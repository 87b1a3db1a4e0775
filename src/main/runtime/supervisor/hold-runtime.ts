// The worker thread's side of the supervisor.
import { AsyncResource } from 'node:async_hooks';
import { parentPort } from 'node:worker_threads';
import { failureOf } from '../../../contract/transport/failures';
import { Signal, type Emit, type Runtime, type RuntimeOptions } from '../thread';
import type { FromThread, ThreadData, ToThread } from './messages';

function post(message: FromThread): void {
  parentPort?.postMessage(message);
}

/** The port keeps the messages after it, as long as it has no listener. */
function firstMessage(): Promise<ThreadData> {
  return new Promise((resolve) => parentPort?.once('message', resolve));
}

async function handle(runtime: Runtime, message: ToThread): Promise<void> {
  if (message.type === 'disconnect') return runtime.disconnect(message.caller);
  if (message.type === 'link') return runtime.link(message.offer);
  if (message.type === 'close') {
    return post({ type: 'closed', failure: await runtime.close().then(() => undefined, failureOf) });
  }
  const { id, name, input, caller } = message;
  try {
    post({ type: 'result', id, output: await runtime.call(name, input, caller) });
  } catch (error) {
    post({ type: 'failure', id, failure: failureOf(error) });
  }
}

/** Boots a runtime in this thread and answers for it. A stray error of a bundle never ends the thread. */
export async function holdRuntime(open: (options: RuntimeOptions, emit: Emit) => Promise<Runtime>): Promise<void> {
  const { options, pulseMs } = await firstMessage();
  const pulse = (): number => Atomics.add(options.signals, Signal.PULSE, 1);
  pulse();
  setInterval(pulse, pulseMs);

  // The async context tells whose error it is, so it is kept with each that has to wait.
  const duringBoot: (() => void)[] = [];
  let report = (error: unknown): void => void duringBoot.push(AsyncResource.bind(() => report(error)));
  process.on('uncaughtException', (error) => report(error));
  process.on('unhandledRejection', (reason) => report(reason));

  try {
    const runtime = await open(options, (name, payload) => post({ type: 'event', name, payload }));
    report = (error) => runtime.reportUncaught(error);
    for (const reportLate of duringBoot.splice(0)) reportLate();
    post({ type: 'booted' });
    let closing = false;
    void runtime.ended.then((how) => closing || post({ type: 'closed', again: how === 'updated' }));
    // The port has kept whatever came before this.
    parentPort?.on('message', (message: ToThread) => {
      closing ||= message.type === 'close';
      void handle(runtime, message);
    });
  } catch (error) {
    post({ type: 'refused', failure: failureOf(error) });
  }
}
