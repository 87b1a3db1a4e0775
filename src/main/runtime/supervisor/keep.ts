// The main thread of a runtime's process. It runs no bundle's code, so it can always watch, relay and be heard.
import { MessageChannel, type Worker } from 'node:worker_threads';
import type { FromProcess, ThreadKind, ToProcess } from './messages';
import { PortBridge } from './port-bridge';
import { makeWorker, RuntimeThread } from './runtime-thread';

/** Gives the function that takes the supervisor's messages. */
export function keep(send: (message: FromProcess) => void): (message: ToProcess) => void {
  // A terminal or a service manager signals every process. The host decides how its runtimes stop.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => undefined);
  const ports = new PortBridge(send);
  let thread: RuntimeThread | undefined;
  let prepared: { readonly kind: ThreadKind; readonly worker: Worker } | undefined;

  function workerFor(kind: ThreadKind): Worker {
    if (prepared?.kind.worker === kind.worker && prepared.kind.memoryMb === kind.memoryMb) return prepared.worker;
    void prepared?.worker.terminate();
    return makeWorker(kind);
  }

  return (message) => {
    switch (message.type) {
      case 'prepare':
        return void (prepared = { kind: message, worker: makeWorker(message) });
      case 'launch':
        return void (thread = new RuntimeThread(workerFor(message.settings), message, send));
      case 'cancelResolve':
        return thread?.cancelResolve();
      case 'port':
        return ports.receive(message);
      case 'bridged': {
        const { port1, port2 } = new MessageChannel();
        ports.add(message.port, port1);
        return thread?.post({ type: 'link', offer: { ...message.offer, port: port2 } }, port2);
      }
      default:
        return thread?.post(message);
    }
  };
}
