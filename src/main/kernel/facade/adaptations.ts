import {
  type Adaptations,
  type Bundle,
  type BundleRevision,
  type BundleStartLevel,
  Filter,
  type FrameworkStartLevel,
  type FrameworkWiring,
} from '../../../api';
import type { Kernel } from '../kernel';
import type { BundleRecord } from '../lifecycle/record';

function bundleStartLevel({ startLevels, table }: Kernel, record: BundleRecord): BundleStartLevel {
  const settings = (): BundleRecord['settings'] => {
    table.assertInstalled(record);
    return record.settings;
  };
  return Object.freeze({
    getStartLevel: () => settings().startLevel,
    setStartLevel: (level: number) => startLevels.setBundleLevel(record, level),
    isPersistentlyStarted: () => settings().autostart !== 'stopped',
    isActivationPolicyUsed: () => settings().autostart === 'declared',
  });
}

function frameworkStartLevel({ startLevels }: Kernel): FrameworkStartLevel {
  return Object.freeze({
    getStartLevel: () => startLevels.active,
    setStartLevel: (level: number) => startLevels.setActive(level),
    getInitialBundleStartLevel: () => startLevels.initial,
    setInitialBundleStartLevel: (level: number) => startLevels.setInitial(level),
  });
}

function frameworkWiring(kernel: Kernel): FrameworkWiring {
  const { container, refresher, table, views, events } = kernel;
  const recordsOf = (bundles: readonly Bundle[]): BundleRecord[] =>
    [...bundles].map((bundle) => table.recordOf(bundle));
  const bundlesOf = (records: readonly BundleRecord[]): Bundle[] => records.map(({ bundle }) => bundle);

  async function resolveAll(records: readonly BundleRecord[]): Promise<boolean> {
    try {
      await container.resolve(records).started;
    } catch (error) {
      events.error(kernel.system, error);
      throw error;
    }
    return records.every((record) => table.has(record) && container.wirings.has(record.revision));
  }

  return Object.freeze({
    resolveBundles(bundles?: readonly Bundle[]) {
      container.assertNotResolving();
      return resolveAll(bundles ? recordsOf(bundles) : table.all());
    },
    refreshBundles: async (bundles?: readonly Bundle[]) =>
      void (await refresher.refresh(bundles && recordsOf(bundles))),
    getRemovalPendingBundles: () => bundlesOf(container.removalPending()),
    getDependencyClosure: (bundles: readonly Bundle[]) => bundlesOf(refresher.closure(recordsOf(bundles))),
    findProviders(namespace: string, filterText?: string) {
      const filter = filterText === undefined ? undefined : Filter.parse(filterText);
      return table
        .all()
        .flatMap(({ revision }) => revision.capabilities)
        .filter(
          (capability) => capability.namespace === namespace && (filter?.matchCase(capability.attributes) ?? true),
        )
        .map((capability) => views.capability(capability));
    },
  });
}

function revisionsOf({ container, views }: Kernel, record: BundleRecord): BundleRevision[] {
  const inUse = [...container.wirings.keys()].filter(({ bundleId }) => bundleId === record.id).reverse();
  const current = record.state === 'UNINSTALLED' ? [] : [record.revision];
  return [...new Set([...current, ...inUse])].map((revision) => views.revision(revision));
}

const ADAPTERS: { [K in keyof Adaptations]: (kernel: Kernel, record: BundleRecord) => Adaptations[K] } = {
  BundleContext: (_, record) => record.activation?.context,
  BundleRevision: ({ views }, record) => (record.state === 'UNINSTALLED' ? undefined : views.revision(record.revision)),
  BundleRevisions: revisionsOf,
  BundleWiring: ({ views }, record) => (record.state === 'UNINSTALLED' ? undefined : views.wiring(record.revision)),
  BundleStartLevel: bundleStartLevel,
  FrameworkStartLevel: (kernel, record) => (record.isSystem ? frameworkStartLevel(kernel) : undefined),
  FrameworkWiring: (kernel, record) => (record.isSystem ? frameworkWiring(kernel) : undefined),
};

/** `Bundle.adapt`. An unknown type gives nothing, as in OSGi. */
export function adapt<K extends keyof Adaptations>(kernel: Kernel, record: BundleRecord, type: K): Adaptations[K] {
  return (Object.hasOwn(ADAPTERS, type) ? ADAPTERS[type](kernel, record) : undefined) as Adaptations[K];
}
