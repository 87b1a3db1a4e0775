// The thread behind `sandbox-offer.ts`: it runs one bundle that looks around.
import { builtinModules } from 'node:module';
import { parentPort } from 'node:worker_threads';
import type { BundleContext } from '../../api';
import { contentOf } from '../kernel/content/entries';
import { repack } from '../kernel/content/repack';
import { MANIFEST_PATH } from '../kernel/module/manifest';
import { createFramework } from '../runtime/framework';
import type { SandboxOffer } from './sandbox-offer';

const FILES = {
  [MANIFEST_PATH]: 'Bundle-ManifestVersion: 2\nBundle-SymbolicName: probe\n',
  'look.js': `
    export const globals = Object.getOwnPropertyNames(globalThis);
    export const frozen = globals.filter((name) => Object.isFrozen(globalThis[name]));`,
};

const framework = createFramework();
await framework.start();
const jar = await repack(
  contentOf(new Map(Object.entries(FILES).map(([path, text]) => [path, () => Buffer.from(text)]))),
);
const bundle = await (framework.getBundleContext() as BundleContext).installBundle('probe', jar);
const { globals, frozen } = (await bundle.loadModule('./look.js')) as Record<string, string[]>;
const modules = new Map<string, Set<string>>();
for (const name of ['mortise', ...builtinModules.map((builtin) => builtin.replace(/^(node:)?/, 'node:'))]) {
  const namespace = await bundle.loadModule(name).catch(() => undefined);
  if (namespace) modules.set(name.replace(/^node:/, ''), new Set(Object.keys(namespace)));
}
parentPort?.postMessage({ globals: new Set(globals), frozen: new Set(frozen), modules } satisfies SandboxOffer);
await framework.stop();
