import { contextBridge, ipcRenderer } from 'electron';
import { type DesktopRequest, REQUEST_BRIDGE, REQUEST_CHANNEL, type TakeRequests } from '../contract/transport/desktop';

const takeRequests: TakeRequests = (pages, listener) => {
  const { port1, port2 } = new MessageChannel();
  port1.addEventListener('message', (event) => listener((event as MessageEvent).data as DesktopRequest));
  port1.start();
  ipcRenderer.postMessage(REQUEST_CHANNEL, pages, [port2]);
  return () => port1.close();
};

contextBridge.exposeInMainWorld(REQUEST_BRIDGE, takeRequests);
