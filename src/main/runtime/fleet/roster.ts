// The runtimes that a host remembers. The file is in the default runtime's storage, whose lock so covers it.
import { join } from 'node:path';
import { z } from 'zod';
import { readJsonFile, writeJsonFile } from '../settings/file';

const FILE = 'fleet.json';
export const DEFAULT_ID = 'default';

/** It names a folder. */
const id = z.string().regex(/^[a-z0-9][a-z0-9-]*$/);

const local = z.object({
  kind: z.literal('local'),
  id,
  name: z.string(),
  /** Set for a folder that the host did not make. */
  storage: z.string().optional(),
  /** Whether it starts with the host. */
  started: z.boolean(),
});

const attached = z.object({
  kind: z.literal('attached'),
  id,
  name: z.string(),
  address: z.object({ origin: z.string(), token: z.string(), runtime: z.string().optional() }),
  /** Set if the server's own address file can be read here. That gives its new address after a restart. */
  storage: z.string().optional(),
});
export type Target = Pick<z.infer<typeof attached>, 'address' | 'storage'>;

const roster = z.object({
  defaultName: z.string().default('Default'),
  runtimes: z.array(z.discriminatedUnion('kind', [local, attached])).default([]),
  links: z.array(z.tuple([id, id])).default([]),
});
export type Roster = z.infer<typeof roster>;

export const readRoster = (home: string): Roster =>
  readJsonFile(join(home, FILE), roster, 'Mend the file, or move it away and add the runtimes again.');

export const writeRoster = (home: string, value: Roster): void => writeJsonFile(join(home, FILE), value);

export const madeFolder = (home: string, runtime: string): string => join(home, 'runtimes', runtime);

/** A readable id that is not taken. */
export function idFor(name: string, isTaken: (candidate: string) => boolean): string {
  const words = name.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  const base = words.match(/[a-z0-9]+/g)?.join('-') ?? 'runtime';
  // Windows keeps these names for devices.
  let candidate = /^(con|prn|aux|nul|(com|lpt)\d)$/.test(base) ? `${base}-1` : base;
  for (let n = 2; isTaken(candidate); n++) candidate = `${base}-${n}`;
  return candidate;
}

/** The storage folders of a host's local runtimes, the default one first. */
export function storagesOf(home: string): string[] {
  try {
    const locals = readRoster(home).runtimes.filter(({ kind }) => kind === 'local');
    return [home, ...locals.map((record) => record.storage ?? madeFolder(home, record.id))];
  } catch {
    // The fleet reports the file.
    return [home];
  }
}
