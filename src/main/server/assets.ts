import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { callError } from '../../contract/transport/failures';
import { findHome } from '../runtime/supervisor/home';
import { failureReply, reply, type Reply } from './replies';

const TYPES = new Map([
  ['.html', 'text/html; charset=utf-8'],
  ['.js', 'text/javascript; charset=utf-8'],
  ['.css', 'text/css; charset=utf-8'],
  ['.svg', 'image/svg+xml'],
  ['.png', 'image/png'],
  ['.woff', 'font/woff'],
  ['.woff2', 'font/woff2'],
]);

/** Only names that the build makes. Nothing is decoded and no part starts with a dot, so none leaves the folder. */
const PLAIN_PATH = /^(\/[\w-][\w.-]*)+$/;

export function consoleFolder(): string {
  return join(findHome(), 'out', 'renderer');
}

/** One of the console's files, for a browser or for the desktop's window. */
export async function assetReply(folder: string, pathname: string): Promise<Reply> {
  const path = pathname === '/' ? '/index.html' : pathname;
  const type = TYPES.get(extname(path));
  const body = type && PLAIN_PATH.test(path) ? await readFile(join(folder, path)).catch(() => undefined) : undefined;
  if (!type || !body) return failureReply(callError('NOT_FOUND', 'There is no such file.', 'The console is at "/".'));
  // The names under assets/ hold a hash of the content.
  return reply(body, type, path.startsWith('/assets/') ? 'max-age=31536000, immutable' : 'no-store');
}
