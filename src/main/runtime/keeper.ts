// The entry of a runtime's process, under Node.
import { keep } from './supervisor/keep';

/** The channel closes however the host ends. A runtime must not live on and hold the storage. */
const die = (): void => void process.kill(process.pid, 'SIGKILL');

if (!process.connected) die();
process.on('disconnect', die);
process.on(
  'message',
  keep((message) => process.send?.(message, undefined, undefined, (error) => error && die())),
);
