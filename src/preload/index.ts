// All that the page gets from the desktop: a function that opens a link to a runtime, and the menus' requests.
import { contextBridge, ipcRenderer } from 'electron';
import { DIAL_CHANNEL } from '../contract/transport/ipc';
import { BRIDGE, type HostDial, type RelayedMessage } from '../contract/transport/link';
import './requests';

const dial: HostDial = (listener, runtime) => {
  const { port1, port2 } = new MessageChannel();
  port1.addEventListener('message', (event) => {
    const message = (event as MessageEvent).data as RelayedMessage;
    if (message.type === 'state') listener.state(message.state);
    else listener.message(message);
  });
  port1.start();
  ipcRenderer.postMessage(DIAL_CHANNEL, runtime, [port2]);
  return { send: (message) => port1.postMessage(message), close: () => port1.close() };
};

contextBridge.exposeInMainWorld(BRIDGE, dial);
