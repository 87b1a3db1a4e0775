import {
  type Adaptations,
  AdaptPermission,
  type Bundle,
  type BundleRevision,
  type BundleStartLevel,
  Filter,
  type FrameworkStartLevel,
  type FrameworkWiring,
} from '../../../api';
import type { Kernel } from '../kernel';
import type { BundleRecord } from '../lifecycle/record';

/** What was adapted for a caller stays that caller's: it answers for each use, whoever makes it. */
function guardOf({ security, calls }: Kernel, record: BundleRecord): (action: string) => void {
  const chain = security.captureChain();
  return (action) => calls.within(chain, () => security.checkAdmin(record, action));
}

function bundleStartLevel(kernel: Kernel, record: BundleRecord): BundleStartLevel {
  const { startLevels, table } = kernel;
  const check = guardOf(kernel, record);
  const settings = (): BundleRecord['settings'] => {
    table.assertInstalled(record);
    return record.settings;
  };
  return Object.freeze({
    getStartLevel: () => settings().startLevel,
    async setStartLevel(level: number) {
      check('execute');
      return startLevels.setBundleLevel(record, level);
    },
    isPersistentlyStarted: () => settings().autostart !== 'stopped',
    isActivationPolicyUsed: () => settings().autostart === 'declared',
  });
}

function frameworkStartLevel(kernel: Kernel): FrameworkStartLevel {
  const { startLevels } = kernel;
  const check = guardOf(kernel, kernel.system);
  return Object.freeze({
    getStartLevel: () => startLevels.active,
    async setStartLevel(level: number) {
      check('startlevel');
      return startLevels.setActive(level);
    },
    getInitialBundleStartLevel: () => startLevels.initial,
    setInitialBundleStartLevel: (level: number) => {
      check('startlevel');
      startLevels.setInitial(level);
    },
  });
}

function frameworkWiring(kernel: Kernel): FrameworkWiring {
  const { container, refresher, table, views, events } = kernel;
  const check = guardOf(kernel, kernel.system);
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
      check('resolve');
      container.assertNotResolving();
      return resolveAll(bundles ? recordsOf(bundles) : table.all());
    },
    async refreshBundles(bundles?: readonly Bundle[]) {
      check('resolve');
      await refresher.refresh(bundles && recordsOf(bundles));
    },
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
  BundleContext: (_, record) => record.bundle.getBundleContext(),
  BundleRevision: ({ views }, record) => (record.state === 'UNINSTALLED' ? undefined : views.revision(record.revision)),
  BundleRevisions: revisionsOf,
  BundleWiring: ({ views }, record) => (record.state === 'UNINSTALLED' ? undefined : views.wiring(record.revision)),
  BundleStartLevel: bundleStartLevel,
  FrameworkStartLevel: (kernel, record) => (record.isSystem ? frameworkStartLevel(kernel) : undefined),
  FrameworkWiring: (kernel, record) => (record.isSystem ? frameworkWiring(kernel) : undefined),
};

/** The packages of the types, for the `adaptClass` of AdaptPermission. */
function javaNameOf(type: keyof Adaptations): string {
  const part = type.endsWith('StartLevel') ? 'startlevel.' : type === 'BundleContext' ? '' : 'wiring.';
  return `org.osgi.framework.${part}${type}`;
}

/** `Bundle.adapt`. An unknown type gives nothing, as in OSGi. */
export function adapt<K extends keyof Adaptations>(kernel: Kernel, record: BundleRecord, type: K): Adaptations[K] {
  if (typeof type !== 'string' || !Object.hasOwn(ADAPTERS, type)) return undefined as Adaptations[K];
  const { security } = kernel;
  if (!security.isOpen) {
    const bundle = security.subjectOf(record.generation);
    security.check(new AdaptPermission({ adaptClass: javaNameOf(type), bundle }, 'adapt'));
  }
  return ADAPTERS[type](kernel, record);
}
