import type { MessagePort } from 'node:worker_threads';

/** What passes on the port of a number. Without `data`, that port has closed. */
export interface PortMessage {
  readonly type: 'port';
  readonly port: number;
  readonly data?: unknown;
}

/** Carries ports' traffic between two processes, since a port itself cannot leave its own. Each side has one of these. */
export class PortBridge {
  readonly #ports = new Map<number, MessagePort>();

  constructor(private readonly send: (message: PortMessage) => void) {}

  add(id: number, port: MessagePort): void {
    this.#ports.set(id, port);
    port.on('message', (data: unknown) => this.send({ type: 'port', port: id, data }));
    port.on('close', () => this.#ports.delete(id) && this.send({ type: 'port', port: id }));
  }

  receive({ port, data }: PortMessage): void {
    if (data === undefined) this.#ports.get(port)?.close();
    else this.#ports.get(port)?.postMessage(data);
  }

  close(): void {
    for (const port of this.#ports.values()) port.close();
    this.#ports.clear();
  }
}
