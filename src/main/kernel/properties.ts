import { arch, release, type } from 'node:os';
import type { Kernel } from './kernel';

/** The version of the OSGi framework API that Core 8 defines. */
const FRAMEWORK_VERSION = '1.10.0';

/** `BundleContext.getProperty`: the launch properties, and those that the framework adds (Core 4.2.2). */
export function frameworkProperty({ configuration, launcher }: Kernel, key: string): string | undefined {
  const { properties, locale, bsnVersion } = configuration;
  const fixed = new Map([
    ['org.osgi.framework.version', FRAMEWORK_VERSION],
    ['org.osgi.framework.vendor', 'Mortise'],
    ['org.osgi.framework.uuid', launcher.session?.uuid],
    ['org.osgi.supports.framework.fragment', 'true'],
    ['org.osgi.supports.framework.requirebundle', 'true'],
    ['org.osgi.supports.framework.extension', 'true'],
    ['org.osgi.supports.bootclasspath.extension', 'false'],
  ]);
  const defaults = new Map([
    ['org.osgi.framework.language', locale.split('_')[0]],
    ['org.osgi.framework.bsnversion', bsnVersion],
    ['org.osgi.framework.os.name', type()],
    ['org.osgi.framework.os.version', release()],
    ['org.osgi.framework.processor', arch()],
  ]);
  return fixed.get(key) ?? (Object.hasOwn(properties, key) ? properties[key] : defaults.get(key));
}
