import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { Bundle, BundleActivator, Framework, FrameworkEvent } from '../../src';
import { createKernel } from '../../src/main/runtime/framework';
import { type Files, jar } from './archives';

/** A folder that goes when the test ends. */
export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'mortise-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** `a` or `a@1.2` becomes a bundle's name and version. */
export function bundleJar(name: string, headers: Record<string, string> = {}, files: Files = {}): Uint8Array {
  const [symbolicName, version = '1.0.0'] = name.split('@');
  return jar({ 'Bundle-SymbolicName': symbolicName!, 'Bundle-Version': version, ...headers }, files);
}

/** Lets asynchronous listeners run. */
export const delivered = () => new Promise((resolve) => setImmediate(resolve));

/** An activator that hands over to the service `test.Activator` of its bundle's name, so a test can write it inline. */
const DELEGATE = `
  let target;
  export function start(context) {
    const reference = context.getServiceReference('test.Activator', '(bundle=' + context.getBundle().getSymbolicName() + ')');
    target = context.getService(reference);
    return target.start?.(context);
  }
  export const stop = (context) => target.stop?.(context);`;

/** A started framework, which is stopped when the test ends. Without a storage property it is in memory. */
export async function startFramework(properties: Record<string, string> = {}) {
  const logs: string[] = [];
  const kernel = createKernel(properties, { console: (_, __, message) => void logs.push(message) });
  const framework = kernel.system.bundle as Framework;
  const errors: FrameworkEvent[] = [];
  const collect = (event: FrameworkEvent) => void (event.type === 'ERROR' && errors.push(event));
  const stop = async () => {
    await framework.stop();
    return framework.waitForStop();
  };
  const start = async () => {
    await framework.init(collect);
    framework.getBundleContext()!.addFrameworkListener(collect);
    await framework.start();
  };
  await start();
  onTestFinished(async () => void (await stop()));

  const install = (name: string, headers: Record<string, string> = {}, files: Files = {}) =>
    framework.getBundleContext()!.installBundle(`test:${name}`, bundleJar(name, headers, files));

  return {
    kernel,
    framework,
    /** What bundles wrote to `console`. */
    logs,
    /** The framework's ERROR events. */
    errors,
    get context() {
      return framework.getBundleContext()!;
    },
    get wiring() {
      return framework.adapt('FrameworkWiring')!;
    },
    stop,
    start,
    install,
    /** Installs a bundle whose activator is `source`. */
    installCode: (name: string, source: string, headers: Record<string, string> = {}, files: Files = {}) =>
      install(name, { 'Bundle-Activator': 'activator.js', ...headers }, { 'activator.js': source, ...files }),
    /** Installs a bundle whose activator calls the given functions. */
    installWith(
      name: string,
      activator: Partial<BundleActivator>,
      headers: Record<string, string> = {},
      files: Files = {},
    ) {
      framework.getBundleContext()!.registerService('test.Activator', activator, { bundle: name.split('@')[0] });
      return install(name, { 'Bundle-Activator': 'activator.js', ...headers }, { 'activator.js': DELEGATE, ...files });
    },
    /** Installs and starts a bundle without code, and gives its context. */
    async contextOf(name: string, headers: Record<string, string> = {}, files: Files = {}) {
      const bundle = await install(name, headers, files);
      await bundle.start();
      return bundle.getBundleContext()!;
    },
    /** A growing list of `TYPE name` for the bundle events from now on. */
    recordEvents(synchronous = true) {
      const events: string[] = [];
      framework
        .getBundleContext()!
        .addBundleListener(({ type, bundle }) => events.push(`${type} ${bundle.getSymbolicName()}`), { synchronous });
      return events;
    },
  };
}

/** `name version` of the bundle from which `bundle` imports a package. */
export function providerOf(bundle: Bundle, packageName: string): string | undefined {
  const wire = bundle
    .adapt('BundleWiring')
    ?.getRequiredWires('osgi.wiring.package')
    .find(({ capability }) => capability.attributes['osgi.wiring.package'] === packageName);
  return wire && `${wire.provider.symbolicName} ${wire.provider.version}`;
}
