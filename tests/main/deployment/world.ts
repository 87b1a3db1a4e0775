import { vi } from 'vitest';
import { type Bundle, DeploymentAdmin, type DeploymentSession, ResourceProcessor } from '../../../src';
import type { Kernel } from '../../../src/main/kernel/kernel';
import { Launcher } from '../../../src/main/kernel/lifecycle/launcher';
import type { RuntimeOptions } from '../../../src/main/runtime/thread';
import { bundleJar } from '../../support/framework';
import { ALLOW_ALL, setPolicy } from '../../support/policy';
import { startRuntime } from '../../support/runtime';

const VERBS = ['begin', 'process', 'dropped', 'dropAllResources', 'prepare', 'commit', 'rollback', 'cancel'] as const;

/** A runtime whose kernel a test can reach, and in which bundles may do anything. */
export async function startSite(options: Partial<RuntimeOptions> = {}) {
  const inits = vi.spyOn(Launcher.prototype, 'init');
  const t = await startRuntime(options);
  const booted = () => (inits.mock.contexts.at(-1) as unknown as { kernel: Kernel }).kernel;
  let kernel = booted();
  setPolicy(kernel, ALLOW_ALL);
  const context = () => kernel.system.activation!.context;
  /** What processors were asked, and with `watchBundles` what bundles did. */
  const trace: string[] = [];
  const stage = async (bytes: Uint8Array) =>
    (await t.call('deployments.stage', { kind: 'file', name: 'test.dp', bytes })).id;

  async function byHand(name: string): Promise<Bundle> {
    const bundle = await context().installBundle(`test:${name}`, bundleJar(name));
    await bundle.start();
    return bundle;
  }

  return {
    ...t,
    close: () => t.runtime.close(),
    trace,
    byHand,
    context,
    kernel: () => kernel,
    admin: () => context().getService(context().getServiceReference(DeploymentAdmin)!)!,
    bundle: (name: string) => context().getBundle(`osgi-dp:${name}`)!,
    async restart() {
      await t.restart();
      kernel = booted();
    },
    deploy: async (bytes: Uint8Array, region?: string) =>
      (await t.call('deployments.install', { id: await stage(bytes), region })).record!,
    plan: async (bytes: Uint8Array, region?: string) => t.call('deployments.plan', { id: await stage(bytes), region }),
    packages: async () => (await t.call('deployments.list', {})).packages.map((one) => `${one.name} ${one.version}`),
    bundles: async () => (await t.call('bundles.list', {})).slice(1).map((b) => `${b.label} ${b.version} ${b.state}`),
    watchBundles(types = ['INSTALLED', 'UPDATED', 'UNINSTALLED', 'STARTED', 'STOPPED']) {
      context().addBundleListener(
        ({ type, bundle }) => types.includes(type) && trace.push(`${type} ${bundle.getSymbolicName()}`),
        { synchronous: true },
      );
    },
    /** Registers a processor that writes to the trace, as `owner` or else as a bundle of its own. */
    async processor(pid: string, behaviour: Partial<ResourceProcessor> = {}, owner?: Bundle) {
      const bundle = owner ?? (await byHand(pid));
      const method = (verb: (typeof VERBS)[number]) => (first?: string | DeploymentSession, second?: Uint8Array) => {
        trace.push(`${pid} ${verb}${typeof first === 'string' ? ` ${first}` : ''}`);
        return (behaviour[verb] as ((...args: unknown[]) => unknown) | undefined)?.(first, second);
      };
      const service = Object.fromEntries(VERBS.map((verb) => [verb, method(verb)])) as unknown as ResourceProcessor;
      return bundle.getBundleContext()!.registerService(ResourceProcessor, service, { 'service.pid': pid });
    },
  };
}
export type Site = Awaited<ReturnType<typeof startSite>>;

export const failing =
  (error: unknown = new Error('broken')) =>
  () =>
    Promise.reject(error);
