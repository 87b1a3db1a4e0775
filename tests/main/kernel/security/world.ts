import { defaultRows } from '../../../../src/main/kernel/security/default-policy';
import { writePolicy } from '../../../../src/main/kernel/security/policy-files';
import type { Files } from '../../../support/archives';
import { startFramework } from '../../../support/framework';
import { as, setPolicy } from '../../../support/policy';

export const DEFAULT = writePolicy(defaultRows());

const ACTOR = `
  import * as api from 'mortise';
  import fs from 'node:fs/promises';
  let scope;
  export function start(context) {
    const get = (name) => context.getService(context.getServiceReference(name));
    const bundle = (name) => context.getBundles().find((it) => it.getSymbolicName() === name);
    scope = { ...api, context, fs, get, bundle, load: (name) => import(name) };
  }
  export const run = (source, data) => (0, eval)(source)(scope, data);`;

/** A framework whose bundles run functions of the test in their sandboxes. Those can use nothing but their arguments. */
export async function world(policy = DEFAULT, properties: Record<string, string> = {}) {
  const f = await startFramework(properties);
  setPolicy(f.kernel, policy);
  async function actor(name: string, headers: Record<string, string> = {}, files: Files = {}) {
    const bundle = await f.installCode(name, ACTOR, headers, files);
    await bundle.start();
    const module = (await bundle.loadModule('./activator.js')) as { run(source: string, data: unknown): unknown };
    const run = async (code: (scope, data) => unknown, data?: unknown) =>
      as(f.kernel, bundle, () => module.run(String(code), data));
    return Object.assign(run, { bundle });
  }
  return Object.assign(f, { actor, policy: (text: string) => setPolicy(f.kernel, text) });
}

/** `allowed`, or the name of the bundle that was denied. Any other failure is passed on. */
export async function outcome(attempt: Promise<unknown> | (() => unknown)): Promise<string> {
  try {
    await (typeof attempt === 'function' ? attempt() : attempt);
    return 'allowed';
  } catch (error) {
    if ((error as Error).name !== 'SecurityException') throw error;
    return (error as Error).message.split(' ')[0]!;
  }
}
