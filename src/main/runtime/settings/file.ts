// The settings are a file beside the database, since the supervisor needs the memory limit before any thread runs.
import { closeSync, fsyncSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../../../api/errors';
import { runtimeSettings } from '../../../contract/settings';
import { callError } from '../../../contract/transport/failures';
import { decodeText } from '../../kernel/text';
import { DEFAULT_MEMORY_MB } from '../supervisor/defaults';

export const SETTINGS_FILE = 'settings.json';

const stored = runtimeSettings.extend({
  properties: runtimeSettings.shape.properties.default({}),
  /** The headers are kept, so that the framework's file need not be. */
  standIn: z.object({ file: z.string(), headers: z.array(z.tuple([z.string(), z.string()])) }).optional(),
});
export type StoredSettings = z.infer<typeof stored>;

/** A file that is not there reads as `{}`. */
export function readJsonFile<T>(path: string, schema: z.ZodType<T>, remedy: string): T {
  try {
    return schema.parse(JSON.parse(decodeText(readFileSync(path))));
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return schema.parse({});
    // The parser's own message quotes the text, which may hold a token.
    const cause =
      error instanceof z.ZodError
        ? z.prettifyError(error)
        : error instanceof SyntaxError
          ? 'It is not JSON.'
          : messageOf(error);
    throw callError('STORAGE_DAMAGED', `Cannot read ${path}. ${cause}`, remedy);
  }
}

/** For its owner alone. A crash leaves the old file or the new one. */
export function writeJsonFile(path: string, value: unknown): void {
  const draft = `${path}.new`;
  rmSync(draft, { force: true });
  const file = openSync(draft, 'wx', 0o600);
  try {
    writeFileSync(file, `${JSON.stringify(value, null, 2)}\n`);
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
  renameSync(draft, path);
}

export const readSettings = (storage: string): StoredSettings =>
  readJsonFile(join(storage, SETTINGS_FILE), stored, 'Mend the file, or save the settings to replace it.');

export const writeSettings = (storage: string, settings: StoredSettings): void =>
  writeJsonFile(join(storage, SETTINGS_FILE), settings);

/** Safe mode is also the way back from a limit that is too low. */
export function memoryLimitOf(storage: string, safe: boolean): number {
  try {
    return Math.max(readSettings(storage).memoryMb ?? DEFAULT_MEMORY_MB, safe ? DEFAULT_MEMORY_MB : 0);
  } catch {
    // The runtime reports the file.
    return DEFAULT_MEMORY_MB;
  }
}
