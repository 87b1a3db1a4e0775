import { resolve } from 'node:path';
import { type Framework, UnsupportedOperationException } from '../../api';
import { readConfiguration } from '../kernel/configuration';
import type { KernelHost } from '../kernel/host';
import { Kernel } from '../kernel/kernel';
import { installRegions } from '../kernel/regions';
import { createSandbox } from '../kernel/sandbox';
import type { Store } from '../kernel/storage';
import { MemoryStore } from '../store/memory-store';

export const STORAGE_PROPERTY = 'org.osgi.framework.storage';
/** On an older one, SQLite's addon takes the whole process down. */
const OLDEST_NODE_FOR_STORAGE = 22;

async function openSqlite(folder: string, clean: boolean): Promise<Store> {
  if (Number.parseInt(process.versions.node) < OLDEST_NODE_FOR_STORAGE) {
    throw new UnsupportedOperationException(`Mortise's storage cannot be opened on Node ${process.versions.node}.`, {
      remedy: `Use Node ${OLDEST_NODE_FOR_STORAGE} or newer. An embedded framework without ${STORAGE_PROPERTY} also runs on Node 20.`,
    });
  }
  const [{ Database }, { SqliteStore }] = await Promise.all([
    import('../store/database'),
    import('../store/sqlite-store'),
  ]);
  return new SqliteStore(Database.open(resolve(folder), clean));
}

/**
 * Puts a kernel together with its store and its sandbox.
 * @internal
 */
export function createKernel(properties: Readonly<Record<string, string>>, host: Partial<KernelHost> = {}): Kernel {
  const folder = properties[STORAGE_PROPERTY];
  const memory = new MemoryStore();
  return new Kernel(readConfiguration(properties), {
    openStore: async (clean) => (folder === undefined ? memory : openSqlite(folder, clean)),
    createLoader: (cache) => createSandbox({ cache }),
    now: Date.now,
    console: ({ label }, level, message) => console[level === 'trace' ? 'debug' : level](`[${label}] ${message}`),
    extend: installRegions,
    ...host,
  });
}

/**
 * Makes a framework in this thread, in the state INSTALLED. Without `org.osgi.framework.storage`, it keeps its
 * bundles in memory. When a bundle's code first loads, SES freezes the built-in objects of this thread.
 */
export function createFramework(
  configuration: Readonly<Record<string, string | number | boolean | undefined>> = {},
): Framework {
  const given = Object.entries(configuration).filter(([, value]) => value !== undefined);
  return createKernel(Object.fromEntries(given.map(([key, value]) => [key, String(value)]))).system.bundle as Framework;
}
