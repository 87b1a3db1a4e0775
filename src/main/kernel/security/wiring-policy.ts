import { BundlePermission, CapabilityPermission, Namespace, PackagePermission, type Permission } from '../../../api';
import { CAPABILITY, PACKAGE } from '../../../api/permissions/framework';
import { isFilter } from '../../../api/permissions/names';
import type { Kernel } from '../kernel';
import type { Generation } from '../lifecycle/record';
import { type Capability, labelOf, type Requirement, type Revision } from '../module/revision';
import type { Wiring } from '../module/wiring';
import type { Restrictions, Veto } from '../resolver/problem';
import { Inquiry } from './contributions';
import { grantFor } from './denials';
import type { Verdict } from './domain';
import type { Rules } from './rules';

interface Lack {
  readonly party: Generation;
  readonly permission: Permission;
  readonly verdict: Verdict;
}

/** What a wire to a capability takes: of its requirer, and of the bundle that declares it. */
type Needs = readonly [requirer: Permission, provider: Permission];

/** A manifest's name that reads as a filter can be covered only by a grant of all names. */
const plain = (name: string): string => (name.trim() === '' || isFilter(name) ? '*' : name);

/** The policy's say in one resolve (Core 3.15). */
export class WiringPolicy {
  readonly #byName = new Map<string, Needs>();
  readonly #byCapability = new Map<Capability, Needs>();

  constructor(
    private readonly kernel: Kernel,
    private readonly rules: Rules = kernel.security.rules,
    /** Whether a mandatory requirement that the policy leaves without a provider is recorded as a denial. */
    private readonly records = false,
  ) {}

  /** The policy goes first, so hooks see only what it allows. */
  before(hooks: Required<Restrictions>): Restrictions {
    if (this.rules.isEmpty && this.kernel.security.isOpen) return hooks;
    return {
      vetoRevisions: (revisions) => hooks.vetoRevisions(revisions),
      singletonCollisions: (singleton, others) => hooks.singletonCollisions(singleton, others),
      vetoMatches: (requirement, candidates) => {
        const denied = this.#vetoes(requirement, candidates);
        if (denied.size === 0) return hooks.vetoMatches(requirement, candidates);
        const left = candidates.filter((capability) => !denied.has(capability));
        return new Map([...denied, ...hooks.vetoMatches(requirement, left)]);
      },
    };
  }

  permits({ wires }: Wiring): boolean {
    if (this.rules.isEmpty && this.kernel.security.isOpen) return true;
    return wires.every(({ requirement, capability }) => !this.#lackOf(requirement, capability));
  }

  #vetoes(requirement: Requirement, candidates: readonly Capability[]): Map<Capability, Veto> {
    const vetoes = new Map<Capability, Veto>();
    let first: Lack | undefined;
    for (const capability of candidates) {
      const lack = this.#lackOf(requirement, capability);
      if (!lack) continue;
      first ??= lack;
      const source = lack.verdict.by === 'local' ? 'local permissions' : 'policy';
      const by = `${source}: ${labelOf(lack.party.revision)} lacks ${grantFor(lack.permission)}`;
      vetoes.set(capability, { kind: 'policy', by });
    }
    if (first && this.records && vetoes.size === candidates.length && requirement.resolution !== 'optional')
      this.kernel.security.denials.add(first.party, first.permission, first.verdict, [first.party]);
    return vetoes;
  }

  #lackOf(requirement: Requirement, capability: Capability): Lack | undefined {
    // A bundle that imports what it exports needs no permission to use its own.
    if (requirement.revision === capability.revision && capability.namespace === Namespace.PACKAGE) return undefined;
    const [toRequire, toProvide] = this.#needsOf(capability);
    const lack = this.#lack(requirement.revision, toRequire);
    // Every bundle has its identity, and did not choose to provide it.
    return (
      lack ?? (capability.namespace === Namespace.IDENTITY ? undefined : this.#lack(capability.revision, toProvide))
    );
  }

  #lack(revision: Revision, permission: Permission): Lack | undefined {
    if (revision.bundleId === 0) return undefined;
    const party = this.kernel.table.generationOf(revision);
    const verdict = this.rules.domainOf(party).verdict(permission, new Inquiry(true));
    return verdict.allowed ? undefined : { party, permission, verdict };
  }

  #needsOf(capability: Capability): Needs {
    const { namespace, names } = capability;
    const { security } = this.kernel;
    const detailed = security.usesFilters(namespace === Namespace.PACKAGE ? PACKAGE.type : CAPABILITY.type, this.rules);
    const key = `${namespace} ${names[0]}`;
    const known = detailed ? this.#byCapability.get(capability) : this.#byName.get(key);
    if (known) return known;
    const needs = this.#create(capability, detailed);
    if (detailed) this.#byCapability.set(capability, needs);
    else this.#byName.set(key, needs);
    return needs;
  }

  #create({ namespace, names, attributes, revision }: Capability, detailed: boolean): Needs {
    const name = plain(names[0] ?? '');
    if (namespace === Namespace.BUNDLE)
      return [new BundlePermission(name, 'require'), new BundlePermission(name, 'provide')];
    if (namespace === Namespace.HOST)
      return [new BundlePermission(name, 'fragment'), new BundlePermission(name, 'host')];
    const provider = detailed && this.rules.domainOf(this.kernel.table.generationOf(revision)).subject;
    if (namespace === Namespace.PACKAGE) {
      const imported = new PackagePermission(provider ? { name, exporter: provider } : name, 'import');
      return [imported, new PackagePermission(name, 'exportonly')];
    }
    const required = new CapabilityPermission(
      provider ? { namespace, attributes, provider } : plain(namespace),
      'require',
    );
    return [required, new CapabilityPermission(plain(namespace), 'provide')];
  }
}
