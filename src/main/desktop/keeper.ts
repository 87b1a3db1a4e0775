// The entry of a runtime's process, under Electron, which ends it when the application ends.
import { keep } from '../runtime/supervisor/keep';
import type { ToProcess } from '../runtime/supervisor/messages';

const receive = keep((message) => process.parentPort.postMessage(message));
process.parentPort.on('message', ({ data }) => receive(data as ToProcess));
