import { join } from 'node:path';
import { app, utilityProcess } from 'electron';
import { messageOf } from '../../api/errors';
import { type Fork, watchErrors } from '../runtime/supervisor/fork';
import { findHome } from '../runtime/supervisor/home';
import type { ToProcess } from '../runtime/supervisor/messages';

/** A packaged desktop cannot run as Node, which `child_process.fork` would need. */
export const forkUtility: Fork = (onMessage, onExit) => {
  const waiting: ToProcess[] = [];
  const child = {
    pid: undefined as number | undefined,
    send: (message: ToProcess): void => void waiting.push(message),
  };
  app
    .whenReady()
    .then(() => {
      const entry = join(findHome(), 'out', 'main', 'keeper.cjs');
      const utility = utilityProcess.fork(entry, [], {
        serviceName: 'Mortise runtime',
        stdio: ['ignore', 'inherit', 'pipe'],
      });
      utility.on('spawn', () => (child.pid = utility.pid));
      utility.on('message', onMessage);
      const reason = utility.stderr && watchErrors(utility.stderr);
      let fatal = false;
      // Without a listener, this would be thrown in the main process.
      utility.on('error', () => (fatal = true));
      utility.once('exit', (code) =>
        onExit({
          aborted: fatal || reason?.() !== undefined,
          cause: `${reason?.() ?? `it exited with code ${code}`}.`,
        }),
      );
      child.send = (message) => utility.postMessage(message);
      for (const message of waiting.splice(0)) child.send(message);
    })
    .catch((error: unknown) => onExit({ aborted: false, cause: `it could not be started (${messageOf(error)}).` }));
  return child;
};
