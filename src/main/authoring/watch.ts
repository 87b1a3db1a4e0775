import { type FSWatcher, watch } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../kernel/content/errors';
import { isIgnored, listProject } from './project';

/** An editor saves in several steps, and often several files. */
const QUIET_MS = 60;

/**
 * Calls `changed` once a change to the project has come to rest. Returns what ends the watching.
 * Each folder is watched by itself, since a recursive watch would walk node_modules and the runtime's storage.
 */
export function watchProject(root: string, changed: () => void): () => void {
  let watchers: FSWatcher[] = [];
  let timer: NodeJS.Timeout | undefined;

  function open(folder: string): FSWatcher[] {
    try {
      const watcher = watch(join(root, folder), (_, name) => {
        if (name !== null && isIgnored(folder + name) && !/^(tsconfig.*|package-lock)\.json$/.test(name)) return;
        clearTimeout(timer);
        timer = setTimeout(() => (renew(), changed()), QUIET_MS);
      });
      return [watcher.on('error', () => watcher.close())];
    } catch (error) {
      if (errorCode(error) === 'ENOENT') return [];
      throw error;
    }
  }

  /** Folders come and go, and one of the same name may be another. */
  function renew(): void {
    const old = watchers;
    try {
      watchers = listProject(root).folders.flatMap(open);
    } catch (error) {
      // Later on, the build that follows says what is wrong.
      if (old.length === 0) throw error;
      return;
    }
    for (const watcher of old) watcher.close();
  }

  renew();
  return () => {
    clearTimeout(timer);
    for (const watcher of watchers) watcher.close();
  };
}
