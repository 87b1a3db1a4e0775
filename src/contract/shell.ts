import { z } from 'zod';
import { command } from './declare';

export const shellProcedures = {
  /** Runs one line. Relative paths start at `cwd`. The line's command checks the role that it needs. */
  'shell.run': command(
    z.object({ line: z.string(), cwd: z.string().optional() }),
    z.object({ text: z.string(), json: z.unknown() }),
    'viewer',
  ),
};
