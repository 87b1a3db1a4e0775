import { CallError } from '../../../contract/client';
import { PendingCalls } from '../../../contract/transport/pending-calls';
import type { LinkOffer } from '../links/offer';
import type { Caller } from '../thread';
import { crash, type Ending, outOfMemory, STOPPED } from './ending';
import type { Child, Exit, Fork } from './fork';
import { takeLastTurn } from './last-turn';
import type { FromProcess, Launch } from './messages';
import { PortBridge } from './port-bridge';

export interface ProcessListener {
  booted(): void;
  event(name: string, payload: unknown): void;
  /** The process is gone by now, and its hold on the storage with it. */
  ended(ending: Ending): void;
}

/**
 * One life of a runtime. It has a process to itself, because the engine answers some allocations by aborting, and a
 * bundle must not take the console and the other runtimes along.
 */
export class RuntimeProcess {
  readonly #pending = new PendingCalls();
  readonly #ports = new PortBridge((message) => this.#child.send(message));
  readonly #child: Child;
  #lastPort = 0;
  #ending: Ending | undefined;

  constructor(
    fork: Fork,
    private readonly launch: Launch,
    private readonly listener: ProcessListener,
  ) {
    this.#child = fork(
      (message) => this.#receive(message),
      (exit) => this.#exited(exit),
    );
    this.#child.send({ type: 'launch', ...launch });
  }

  call(name: string, input: unknown, caller: Caller): Promise<unknown> {
    return this.#pending.add((id) => this.#child.send({ type: 'call', id, name, input, caller }));
  }

  disconnect(caller: Caller): void {
    this.#child.send({ type: 'disconnect', caller });
  }

  link(offer: LinkOffer): void {
    if (!offer.port) return this.#child.send({ type: 'link', offer });
    const { port, ...rest } = offer;
    this.#child.send({ type: 'bridged', offer: rest, port: ++this.#lastPort });
    this.#ports.add(this.#lastPort, port);
  }

  cancelResolve(): void {
    this.#child.send({ type: 'cancelResolve' });
  }

  /** A runtime that is still booting finishes that first. */
  close(): void {
    this.cancelResolve();
    this.#child.send({ type: 'close' });
  }

  #receive(message: FromProcess): void {
    switch (message.type) {
      case 'event':
        return this.listener.event(message.name, message.payload);
      case 'booted':
        return this.listener.booted();
      case 'port':
        return this.#ports.receive(message);
      case 'ended':
        this.#ending = message.ending;
        return this.#kill();
      default:
        return this.#pending.settle(message);
    }
  }

  #kill(): void {
    try {
      if (this.#child.pid) process.kill(this.#child.pid, 'SIGKILL');
    } catch {
      // It has gone by itself.
    }
  }

  #exited({ aborted, cause }: Exit): void {
    const running = takeLastTurn(this.launch.options.storage, this.#child.pid);
    // All that a bundle can do to make the engine abort is to ask for too much.
    const blamed = aborted && running.length > 0;
    const ending =
      this.#ending ?? (blamed ? outOfMemory(this.launch.settings.memoryMb, running) : crash('process', cause));
    this.#ports.close();
    this.#pending.failAll(new CallError(ending.failure ?? STOPPED));
    this.listener.ended(ending);
  }
}
