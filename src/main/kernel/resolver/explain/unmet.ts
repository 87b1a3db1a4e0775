import { Namespace } from '../../../../api';
import { matchNode } from '../../../../api/filter-match';
import { attributesOf, conjuncts } from '../../../../api/filter-syntax';
import { isPlatformNamespace } from '../../module/environment';
import { isWiringNamespace, matchesAttributes, matchesVersion, unmentionedAttributes } from '../../module/matching';
import type { Capability, Requirement } from '../../module/revision';
import type { Setting } from '../candidates';
import { attachedNamesake } from '../fragments';
import type { Slot } from '../model';
import { compareVersions, newestFirst } from '../preference';
import type { Fault, NearMiss, Unmet } from './findings';
import { Speller } from './typos';

const CLOSENESS: readonly NearMiss['why'][] = ['vetoed', 'substituted', 'mandatory', 'attributes', 'version'];

const KINDS: Partial<Record<NearMiss['why'], Unmet['kind']>> = {
  substituted: 'wrong-version',
  mandatory: 'mandatory-attribute',
  attributes: 'attribute-mismatch',
  version: 'wrong-version',
};

function isOfEnvironment({ namespace, name }: Requirement): boolean {
  if (namespace === Namespace.PACKAGE) return name?.startsWith('java.') ?? false;
  return namespace === Namespace.EXECUTION_ENVIRONMENT || isPlatformNamespace(namespace);
}

/** A generic requirement has its version range in its filter. */
function missesOnlyVersion({ filter, namespace }: Requirement, { attributes }: Capability): boolean {
  if (!filter || isWiringNamespace(namespace)) return false;
  return conjuncts(filter.root).every(
    (node) => matchNode(node, (name) => attributes[name]) || attributesOf(node).every((name) => name === 'version'),
  );
}

/** Where each exporter of a package must itself import it, in a version other than its own. */
export function alwaysSubstituted({ requirement, offers }: Slot): Unmet | undefined {
  if (requirement.namespace !== Namespace.PACKAGE || requirement.resolution !== 'mandatory') return undefined;
  const nearMisses: NearMiss[] = [];
  for (const { capability, member } of offers) {
    const theirs = [...member.slots, ...member.host.slots].find(
      (it) => it.requirement.namespace === Namespace.PACKAGE && it.requirement.name === requirement.name,
    );
    const by = theirs?.requirement.resolution === 'mandatory' && theirs.offers[0]?.member.host;
    if (!by || theirs.offers.some((offer) => offer.member.host === member.host)) return undefined;
    nearMisses.push({ capability, why: 'substituted', by: by.revision });
  }
  return { type: 'unmet', kind: 'wrong-version', requirement, nearMisses };
}

/** Works out why a mandatory requirement has no candidate at all. */
export class UnmetAnalysis {
  private readonly speller: Speller;

  constructor(private readonly setting: Setting) {
    this.speller = new Speller(setting.catalog.index);
  }

  faultOf(requirement: Requirement): Fault {
    const { allowed } = this.setting.catalog.matchesOf(requirement);
    if (requirement.namespace === Namespace.HOST && allowed[0]) return this.closedHost(requirement, allowed[0]);
    const nearMisses = this.namesakesOf(requirement)
      .map((capability) => this.missOf(requirement, capability))
      .sort(
        (a, b) =>
          CLOSENESS.indexOf(a.why) - CLOSENESS.indexOf(b.why) ||
          compareVersions(b.capability, a.capability) ||
          a.capability.revision.bundleId - b.capability.revision.bundleId,
      );
    const unmet = (kind: Unmet['kind']): Unmet => ({ type: 'unmet', kind, requirement, nearMisses });
    const [closest] = nearMisses;
    if (closest?.why === 'vetoed') return unmet(closest.veto.kind === 'policy' ? 'denied' : 'hidden');
    if (isOfEnvironment(requirement)) return unmet('environment');
    return closest ? unmet(KINDS[closest.why] ?? 'absent') : this.absent(requirement);
  }

  private namesakesOf(requirement: Requirement): Capability[] {
    const { catalog } = this.setting;
    const { namespace, name } = requirement;
    const { allowed, vetoed } = catalog.matchesOf(requirement);
    const named = name === undefined ? [] : catalog.index.named(namespace, name);
    const environments = namespace === Namespace.EXECUTION_ENVIRONMENT && !named[0] ? catalog.index.all(namespace) : [];
    return [...new Set([...vetoed.keys(), ...allowed, ...named, ...environments])].filter(
      (capability) => !allowed.includes(capability) || this.substituteOf(capability),
    );
  }

  private substituteOf({ revision, names }: Capability): Capability['revision'] | undefined {
    const { wirings } = this.setting;
    const hosts = revision.isFragment
      ? (wirings.get(revision)?.wires.map(({ provider }) => provider) ?? [])
      : [revision];
    return hosts
      .flatMap((host) => wirings.get(host)?.wires ?? [])
      .find(({ capability }) => capability.namespace === Namespace.PACKAGE && capability.names[0] === names[0])
      ?.provider;
  }

  private missOf(requirement: Requirement, capability: Capability): NearMiss {
    const veto = this.setting.catalog.matchesOf(requirement).vetoed.get(capability);
    if (veto) return { capability, why: 'vetoed', veto };
    if (!matchesVersion(requirement, capability)) return { capability, why: 'version' };
    if (!matchesAttributes(requirement, capability)) {
      return { capability, why: missesOnlyVersion(requirement, capability) ? 'version' : 'attributes' };
    }
    const attributes = unmentionedAttributes(requirement, capability);
    const by = attributes.length === 0 && this.substituteOf(capability);
    return by ? { capability, why: 'substituted', by } : { capability, why: 'mandatory', attributes };
  }

  private absent(requirement: Requirement): Fault {
    const { name, namespace } = requirement;
    const { catalog } = this.setting;
    const [attaching] = catalog.matchesOf(requirement).allowed;
    // What matches and is not offered belongs to a fragment that has no host to offer it.
    if (attaching)
      return { type: 'unmet', kind: 'absent', requirement, nearMisses: [{ capability: attaching, why: 'no-host' }] };
    if (name === undefined) return { type: 'unmet', kind: 'absent', requirement, nearMisses: [] };
    const otherKinds = (isWiringNamespace(namespace) ? [Namespace.IDENTITY, Namespace.PACKAGE] : []).flatMap((other) =>
      catalog.index.named(other, name).slice(0, 1),
    );
    const known: NearMiss[] = [
      ...otherKinds.slice(0, 1).map((capability) => ({ capability, why: 'other-kind' as const })),
      ...catalog.index
        .ineffective(namespace, name)
        .map((capability) => ({ capability, why: 'not-effective' as const })),
    ];
    const similar = this.speller.similar(requirement, name).filter((it) => matchesVersion(requirement, it.capability));
    const likely = known.length === 0 ? similar.filter((it) => it.likely) : [];
    const alike = (likely[0] ? likely : similar).map(({ capability }) => ({
      capability,
      why: 'similar-name' as const,
    }));
    return { type: 'unmet', kind: likely[0] ? 'typo' : 'absent', requirement, nearMisses: [...known, ...alike] };
  }

  /** The host matches, but is resolved and takes no such fragment any more. */
  private closedHost({ revision }: Requirement, { revision: host }: Capability): Fault {
    const wiring = this.setting.wirings.get(host);
    const rival = wiring && attachedNamesake(revision, wiring);
    const wins = rival && this.setting.catalog.index.has(rival) && newestFirst(rival, revision) < 0;
    return wins ? { type: 'superseded', rival, host } : { type: 'late', host };
  }
}
