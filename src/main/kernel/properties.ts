import type { Kernel } from './kernel';
import { platformProperties } from './module/platform';

/** The version of the OSGi framework API that Core 8 defines. */
const FRAMEWORK_VERSION = '1.10.0';

/** `BundleContext.getProperty`: the launch properties, and those that the framework adds (Core 4.2.2). */
export function frameworkProperty({ configuration, launcher }: Kernel, key: string): string | undefined {
  const { properties, bsnVersion } = configuration;
  const fixed = new Map([
    ['org.osgi.framework.version', FRAMEWORK_VERSION],
    ['org.osgi.framework.vendor', 'Mortise'],
    ['org.osgi.framework.uuid', launcher.session?.uuid],
    ['org.osgi.supports.framework.fragment', 'true'],
    ['org.osgi.supports.framework.requirebundle', 'true'],
    ['org.osgi.supports.framework.extension', 'true'],
    ['org.osgi.supports.bootclasspath.extension', 'false'],
  ]);
  const given = new Map(
    Object.entries({ 'org.osgi.framework.bsnversion': bsnVersion, ...platformProperties(properties) }),
  );
  return fixed.get(key) ?? given.get(key);
}
