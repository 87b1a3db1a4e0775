import { Namespace } from '../../../api';
import type { BundleDetail, WireEnd } from '../../../contract/bundles';
import type { Kernel } from '../../kernel/kernel';
import type { BundleRecord } from '../../kernel/lifecycle/record';
import { isWiringNamespace } from '../../kernel/module/matching';
import type { Capability, Requirement, Revision } from '../../kernel/module/revision';
import type { Wire, Wiring } from '../../kernel/module/wiring';
import { hostsOf } from '../../kernel/wires/closure';
import { localizedHeaders } from '../../kernel/wires/localization';
import { wireEnd } from './bundle-rows';

const versionOf = ({ attributes, directives, version }: Capability): string | undefined =>
  directives.semver ??
  ('version' in attributes || 'bundle-version' in attributes ? String(attributes.version ?? version) : undefined);

function capabilityName({ names, attributes }: Capability): string {
  return (
    names[0] ??
    Object.entries(attributes)
      .map(([key, value]) => `${key}=${String(value)}`)
      .join('; ')
  );
}

function providersOf(
  kernel: Kernel,
  requirement: Requirement,
  wirings: readonly Wiring[],
): BundleDetail['requirements'][number]['providers'] {
  const wires: Pick<Wire, 'provider' | 'capability'>[] = wirings.flatMap(({ wires }) =>
    wires.filter((wire) => wire.requirement === requirement),
  );
  if (wires.length === 0 && requirement.namespace === Namespace.PACKAGE) {
    for (const { revision, capabilities } of wirings) {
      const own = capabilities.find(
        ({ namespace, names }) => namespace === Namespace.PACKAGE && names[0] === requirement.name,
      );
      if (own) wires.push({ provider: revision, capability: own });
    }
  }
  const byProvider = new Map(wires.map((wire) => [wire.provider, wire.capability]));
  return [...byProvider].map(([provider, capability]) => ({
    ...wireEnd(kernel, provider),
    capabilityVersion: versionOf(capability),
  }));
}

function usersOf(kernel: Kernel, wires: readonly Wire[] = []): WireEnd[] {
  return [...new Set(wires.map(({ requirer }) => requirer))].map((requirer) => wireEnd(kernel, requirer));
}

export function bundleDetail(kernel: Kernel, record: BundleRecord): BundleDetail {
  const { container, spaces } = kernel;
  const { revision } = record;
  // A fragment's imports and exports are wired as those of its hosts.
  const holders: Revision[] = [revision, ...hostsOf(container.wirings.get(revision))];
  const wirings = holders.flatMap((holder) => container.wirings.get(holder) ?? []);
  const offered = new Set(wirings.flatMap(({ capabilities }) => capabilities));
  const provided = Map.groupBy(
    holders.flatMap((holder) => container.providedWires(holder)),
    (wire) => wire.capability,
  );
  const parts = spaces.withFragments(revision);
  const isOwn = (item: Requirement): boolean =>
    item.revision === revision ||
    (item.namespace !== Namespace.HOST && item.namespace !== Namespace.EXECUTION_ENVIRONMENT);
  const isImplicit = ({ namespace }: Capability): boolean =>
    namespace === Namespace.BUNDLE || namespace === Namespace.HOST || namespace === Namespace.IDENTITY;

  return {
    headers: [...localizedHeaders(kernel, record)].map(([name, value]) => ({ name, value })),
    warnings: [...(revision.warnings ?? [])],
    requirements: parts
      .flatMap(({ requirements }) => requirements.filter(isOwn))
      .map((requirement) => ({
        namespace: requirement.namespace,
        name: (isWiringNamespace(requirement.namespace) ? requirement.name : requirement.filter?.toString()) ?? '*',
        range: requirement.directives.semver ?? requirement.range?.toString(),
        // One that the resolver ignores keeps nothing from resolving.
        resolution: requirement.effective ? requirement.resolution : 'optional',
        providers: providersOf(kernel, requirement, wirings),
      })),
    capabilities: parts
      .flatMap(({ capabilities }) =>
        capabilities.filter((capability) => !isImplicit(capability) || provided.has(capability)),
      )
      .map((capability) => ({
        namespace: capability.namespace,
        name: capabilityName(capability),
        version: versionOf(capability),
        uses: [...capability.uses],
        substituted: wirings.length > 0 && capability.namespace === Namespace.PACKAGE && !offered.has(capability),
        users: usersOf(kernel, provided.get(capability)),
      })),
  };
}
