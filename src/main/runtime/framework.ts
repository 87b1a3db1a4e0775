import { resolve } from 'node:path';
import { type Framework, UnsupportedOperationException } from '../../api';
import { readConfiguration } from '../kernel/configuration';
import type { KernelHost } from '../kernel/host';
import { Kernel } from '../kernel/kernel';
import { installRegions } from '../kernel/regions';
import { createSandbox } from '../kernel/sandbox';
import { StorageException, type Store } from '../kernel/storage';
import { MemoryStore } from '../store/memory-store';

export const STORAGE_PROPERTY = 'org.osgi.framework.storage';
/** On an older one, SQLite's addon takes the whole process down. */
const OLDEST_NODE_FOR_STORAGE = 22;

/** Such a storage may hold half of one version and half of another, and only a runtime has the services to mend it. */
const halfDeployed = (folder: string, name: string): StorageException =>
  new StorageException(
    'STORAGE_ERROR',
    `The storage folder ${folder} holds a deployment of ${name} that was cut short.`,
    {
      remedy: `Boot a runtime on it once, which finishes or undoes that: mortise exec --storage "${folder}" "dp history"`,
    },
  );

async function openSqlite(folder: string, clean: boolean, isEmbedded: boolean): Promise<Store> {
  if (Number.parseInt(process.versions.node) < OLDEST_NODE_FOR_STORAGE) {
    throw new UnsupportedOperationException(`Mortise's storage cannot be opened on Node ${process.versions.node}.`, {
      remedy: `Use Node ${OLDEST_NODE_FOR_STORAGE} or newer. An embedded framework without ${STORAGE_PROPERTY} also runs on Node 20.`,
    });
  }
  const [{ Database }, { SqliteStore }, { DeploymentStore }] = await Promise.all([
    import('../store/database'),
    import('../store/sqlite-store'),
    import('../store/deployment-store'),
  ]);
  const database = Database.open(resolve(folder), clean);
  const unfinished = isEmbedded ? new DeploymentStore(database).journal() : undefined;
  if (!unfinished) return new SqliteStore(database);
  database.close();
  throw halfDeployed(resolve(folder), unfinished.name);
}

/**
 * Puts a kernel together with its store and its sandbox.
 * @internal
 */
export function createKernel(
  properties: Readonly<Record<string, string>>,
  host: Partial<KernelHost> = {},
  isEmbedded = false,
): Kernel {
  const folder = properties[STORAGE_PROPERTY];
  const memory = new MemoryStore();
  return new Kernel(readConfiguration(properties), {
    openStore: async (clean) => (folder === undefined ? memory : openSqlite(folder, clean, isEmbedded)),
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
  const properties = Object.fromEntries(given.map(([key, value]) => [key, String(value)]));
  return createKernel(properties, {}, true).system.bundle as Framework;
}
