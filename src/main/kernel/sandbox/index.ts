import type { CodeLoader, CompileCache, ModuleSpace } from './code-loader';
import { lockDown } from './lockdown';
import type { Realm } from './realm';

export type * from './code-loader';

export interface SandboxOptions {
  readonly cache?: CompileCache;
}

/** Loads SES, and locks the thread down, only when code first runs. */
export function createSandbox({ cache }: SandboxOptions = {}): CodeLoader {
  let realms: Promise<(space: ModuleSpace) => Realm> | undefined;
  async function realmOf(space: ModuleSpace): Promise<Realm> {
    realms ??= lockDown().then(async () => (await import('./realm')).createRealms(cache));
    return (await realms)(space);
  }
  return {
    loadEntry: async (space, path) => (await realmOf(space)).loadEntry(path),
    loadModule: async (space, specifier) => (await realmOf(space)).loadModule(specifier),
  };
}
