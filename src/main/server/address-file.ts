// A running runtime leaves its address in its storage folder, so that its owner's other commands can reach it.
import { readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import type { Address } from '../../contract/transport/websocket';

const NAME = 'running.json';

const content = z.object({
  origin: z.string().regex(/^http:\/\/127\.0\.0\.1:\d{1,5}$/),
  token: z.string(),
  runtime: z.string().optional(),
  pid: z.number().int().positive(),
  /** Tells a copy of the folder from the one that is in use. */
  storage: z.string(),
});

export function writeAddress(storage: string, address: Address): void {
  const file = join(storage, NAME);
  const text = JSON.stringify({ ...address, pid: process.pid, storage: realpathSync(storage) });
  // Only a new file takes the mode.
  rmSync(file, { force: true });
  writeFileSync(file, `${text}\n`, { mode: 0o600, flag: 'wx' });
}

/** Undefined if there is none, or if it is damaged, was copied here or has outlived its process. */
export function readAddress(storage: string): Address | undefined {
  try {
    const { pid, storage: owned, ...address } = content.parse(JSON.parse(readFileSync(join(storage, NAME), 'utf8')));
    process.kill(pid, 0);
    return owned === realpathSync(storage) ? address : undefined;
  } catch {
    return undefined;
  }
}

export function removeAddress(storage: string, own: Address): void {
  if (readAddress(storage)?.token === own.token) rmSync(join(storage, NAME), { force: true });
}
