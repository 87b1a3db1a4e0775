import type { Files } from '../../../support/archives';
import { bundleJar, startFramework } from '../../../support/framework';

/** A framework for tests of loading. */
export async function world() {
  const { context, logs } = await startFramework();
  let [installs, apps] = [0, 0];
  const install = (bytes: Uint8Array) => context.installBundle(`test:${installs++}`, bytes);
  /** Installs the files as `app@1.0.0`, then `app@1.0.1` and so on, and loads their index. */
  const load = async (files: Files, headers: Record<string, string> = {}) =>
    (await install(bundleJar(`app@1.0.${apps++}`, headers, files))).loadModule('./index');
  return { install, load, logs };
}
