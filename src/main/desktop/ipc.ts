import { ipcMain, type IpcMainEvent, type MessagePortMain } from 'electron';
import { failureOf } from '../../contract/transport/failures';
import { DIAL_CHANNEL } from '../../contract/transport/ipc';
import type { ClientMessage, Dial, HostDial, RelayedMessage } from '../../contract/transport/link';
import { isConsoleUrl } from './confinement';

export function isConsole({ sender, senderFrame }: IpcMainEvent): boolean {
  return senderFrame === sender.mainFrame && isConsoleUrl(senderFrame.url);
}

function relay(port: MessagePortMain, dial: Dial): void {
  const post = (message: RelayedMessage): void => port.postMessage(message);
  const link = dial({ message: post, state: (state) => post({ type: 'state', state }) });
  port.on('message', ({ data }) => {
    try {
      link.send(data as ClientMessage);
    } catch (error) {
      post({ type: 'failure', id: (data as { id?: number } | null)?.id, failure: failureOf(error) });
    }
  });
  port.on('close', () => link.close());
  port.start();
}

/** Joins each link that the console's page opens to the runtime, which may still be loading. */
export function serveIpc(dial: Promise<HostDial>): void {
  ipcMain.on(DIAL_CHANNEL, (event, named: unknown) => {
    const [port] = event.ports;
    const runtime = typeof named === 'string' ? named : undefined;
    if (port && isConsole(event)) void dial.then((ready) => relay(port, (listener) => ready(listener, runtime)));
    else port?.close();
  });
}
