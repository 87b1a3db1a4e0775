import { z } from 'zod';
import { command, id, query } from './declare';

const MAX_LINE = 16_384;
const line = z.string().max(MAX_LINE, `A line has at most ${MAX_LINE} characters. Put a long text in a file.`);
const typed = z.object({ line, cwd: z.string().optional() });
const result = z.object({ text: z.string(), json: z.unknown() });

const completion = z.object({
  /** Where the word starts that a candidate's `text` replaces. */
  start: id,
  /** `text` is quoted as need be, and ends in a space unless the word may go on. `label` is for a list. */
  candidates: z.array(z.object({ text: z.string(), label: z.string(), summary: z.string().optional() })),
});
export type Completion = z.infer<typeof completion>;

export const shellProcedures = {
  /** Runs one line. Relative paths start at `cwd`. The line's command checks the role that it needs. */
  'shell.run': command(typed, result, 'viewer'),
  /** What the last word may be. `line` ends at the cursor. */
  'shell.complete': query(typed, completion),
  /** The line with `***` for whatever may be a secret. A history keeps only a line that comes back unchanged. */
  'shell.mask': query(z.object({ line }), z.object({ line: z.string() })),
  /** The names that start with `prefix` in a folder of the runtime's machine. A folder's ends in `/`. */
  'shell.files': query(z.object({ folder: z.string(), prefix: z.string() }), z.array(z.string()), 'admin'),
  /** Runs a command that a bundle added, with the words after its name. `shell.run` hands such a line on to it. */
  'shell.runAdded': command(z.object({ name: z.string(), words: z.array(z.string()) }), result),
};
