// The package `mortise/testing`, for bundles' own tests.
import { resolve } from 'node:path';
import { type Bundle, type BundleContext, type Framework, IllegalStateException, type ServiceName } from '../../api';
import { statIfThere } from '../kernel/content/folder';
import { defaultRows } from '../kernel/security/default-policy';
import { createKernel } from '../runtime/framework';
import { packBundle } from './pack';

export interface StartBundleOptions {
  /** Folders or archives of the bundles that it needs. They are started first, in this order. */
  readonly with?: readonly string[];
  /** Runs before any bundle starts: the place to register stand-ins for services. */
  readonly prepare?: (context: BundleContext) => unknown;
  /** By default the policy is the one that a new runtime starts with. With `none`, everything is allowed. */
  readonly policy?: 'default' | 'none';
}

/** Disposing stops the framework. */
export interface RunningBundle extends AsyncDisposable {
  readonly bundle: Bundle;
  /** The system bundle's. */
  readonly context: BundleContext;
  /** What bundles have written to `console`. */
  readonly log: readonly string[];
  /** What their listeners and timers have thrown. */
  readonly errors: readonly unknown[];
  /** The best service of that name. Throws if there is none. */
  getService<S extends object>(name: ServiceName<S>, filter?: string): S;
  stop(): Promise<void>;
}

async function install(context: BundleContext, path: string): Promise<Bundle> {
  const packed = statIfThere(path)?.isDirectory() ? await packBundle(path) : undefined;
  return context.installBundle(resolve(path), packed?.bytes);
}

function serviceOf<S extends object>(context: BundleContext, name: ServiceName<S>, filter?: string): S {
  const [reference] = context.getAllServiceReferences(name, filter);
  const service = reference && context.getService(reference);
  if (service) return service;
  throw new IllegalStateException(`No service ${name}${filter ? ` with ${filter}` : ''} is registered.`);
}

/** Packs the folder, and starts it in a new framework in memory. SES then freezes this thread's built-in objects. */
export async function startBundle(folder = '.', options: StartBundleOptions = {}): Promise<RunningBundle> {
  const [log, errors]: [string[], unknown[]] = [[], []];
  const kernel = createKernel({}, { console: (_bundle, _level, message) => void log.push(message) });
  const framework = kernel.system.bundle as Framework;
  async function stop(): Promise<void> {
    await framework.stop();
    await framework.waitForStop();
  }
  await framework.start();
  try {
    const context = framework.getBundleContext() as BundleContext;
    context.addFrameworkListener(({ type, error }) => void (type === 'ERROR' && errors.push(error)));
    if (options.policy !== 'none') kernel.security.policy.setRows(defaultRows());
    await options.prepare?.(context);
    const others: Bundle[] = [];
    for (const path of options.with ?? []) others.push(await install(context, path));
    const bundle = await install(context, folder);
    for (const each of [...others, bundle]) if (!each.getHeaders('').get('Fragment-Host')) await each.start();
    const getService: RunningBundle['getService'] = (name, filter) => serviceOf(context, name, filter);
    return { bundle, context, log, errors, getService, stop, [Symbol.asyncDispose]: stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
