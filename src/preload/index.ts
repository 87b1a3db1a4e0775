// All that the page gets from the desktop: a function that opens a link to the runtime, and the menus' requests.
import { contextBridge, ipcRenderer } from 'electron';
import { DIAL_CHANNEL, type PortMessage } from '../contract/transport/ipc';
import { BRIDGE, type Dial } from '../contract/transport/link';
import './requests';

const dial: Dial = (listener) => {
  const { port1, port2 } = new MessageChannel();
  port1.addEventListener('message', (event) => {
    const message = (event as MessageEvent).data as PortMessage;
    if (message.type === 'state') listener.state(message.state);
    else listener.message(message);
  });
  port1.start();
  ipcRenderer.postMessage(DIAL_CHANNEL, null, [port2]);
  return { send: (message) => port1.postMessage(message), close: () => port1.close() };
};

contextBridge.exposeInMainWorld(BRIDGE, dial);
