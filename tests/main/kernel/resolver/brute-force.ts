// Enumerates every wiring of a small problem and tests it against the rules. It shares no code with the resolver.
import { Namespace } from '../../../../src/api';
import { matches } from '../../../../src/main/kernel/module/matching';
import { type PackageSource, packageSources } from '../../../../src/main/kernel/module/package-space';
import type { Capability, Requirement, Revision } from '../../../../src/main/kernel/module/revision';
import type { Wire, Wiring, Wirings } from '../../../../src/main/kernel/module/wiring';
import type { Problem } from '../../../../src/main/kernel/resolver';

const { PACKAGE, BUNDLE, HOST, IDENTITY } = Namespace;

export interface Solution {
  wirings: Wirings;
  resolved: Revision[];
  /** Each as `fragment id>host id`. */
  attachments: string[];
  /** For each choice, how far down its list of preferences it went. */
  ranks: number[];
}

type Attached = [fragment: Revision, host: Revision];
interface Pick {
  requirer: Revision;
  requirement: Requirement;
  options: (PackageSource | undefined)[];
}

function* product<T>(lists: T[][], at = 0, chosen: T[] = []): Generator<T[]> {
  if (at === lists.length) yield chosen;
  else for (const item of lists[at]!) yield* product(lists, at + 1, [...chosen, item]);
}

function* subsets<T>(items: T[]) {
  for (let mask = 0; mask < 1 << items.length; mask++) yield items.filter((_, i) => mask & (1 << i));
}

const packagesOf = (capabilities: readonly Capability[]) =>
  capabilities.filter(({ namespace }) => namespace === PACKAGE).map(({ names }) => names[0]!);
const payloadOf = (fragment: Revision) => fragment.capabilities.filter(({ namespace }) => namespace !== IDENTITY);

function requiredPackages(wirings: Wirings, revision: Revision): PackageSource[] {
  const bundleWires = (from: Revision) => wirings.get(from)!.wires.filter((it) => it.capability.namespace === BUNDLE);
  const required = new Set(bundleWires(revision).map(({ provider }) => provider));
  for (const bundle of required) {
    for (const wire of bundleWires(bundle)) if (wire.requirement.directives.visibility) required.add(wire.provider);
  }
  return [...required].flatMap((bundle) =>
    packagesOf([bundle, ...wirings.get(bundle)!.fragments].flatMap((it) => it.capabilities)).flatMap(
      (name) => packageSources(wirings, bundle, name).sources,
    ),
  );
}

/** Core 3.7.6: whatever `uses` drags in is from where the bundle itself has it. */
export function isConsistent(wirings: Wirings, revision: Revision) {
  const sourcesOf = (bundle: Revision, name: string) => packageSources(wirings, bundle, name).sources;
  const queue = requiredPackages(wirings, revision);
  for (const wire of wirings.get(revision)!.wires) {
    const { namespace, names } = wire.capability;
    queue.push(...(namespace === PACKAGE ? sourcesOf(revision, names[0]!) : [wire]));
  }
  const seen = new Set<string>();
  for (const { provider, capability } of queue) {
    // A bundle may export one package twice, itself and by a fragment.
    const twins = wirings
      .get(provider)!
      .capabilities.filter(
        (it) => it.namespace === PACKAGE && capability.namespace === PACKAGE && it.names[0] === capability.names[0],
      );
    for (const name of [capability, ...twins].flatMap(({ uses }) => uses)) {
      if (seen.has(`${provider.bundleId} ${name}`)) continue;
      seen.add(`${provider.bundleId} ${name}`);
      const [ours, theirs] = [revision, provider].map((bundle) => sourcesOf(bundle, name).map((it) => it.provider));
      if (!ours!.every((it) => theirs!.includes(it)) && !theirs!.every((it) => ours!.includes(it))) return false;
      queue.push(...sourcesOf(provider, name));
    }
  }
  return true;
}

function allows({ restrictions }: Problem, requirement: Requirement, capability: Capability) {
  return matches(requirement, capability) && !restrictions?.vetoMatches?.(requirement, [capability]).has(capability);
}

function collide({ restrictions }: Problem, a: Revision, b: Revision) {
  if (a === b || !a.singleton || !b.singleton || a.symbolicName !== b.symbolicName) return false;
  const says = (one: Revision, other: Revision) => restrictions?.singletonCollisions?.(one, [other]).length !== 0;
  return says(a, b) || says(b, a);
}

function hostWire(problem: Problem, [fragment, host]: Attached): Wire | undefined {
  const requirement = fragment.requirements[0]!;
  const capability = host.capabilities.find((it) => it.namespace === HOST && allows(problem, requirement, it));
  if (problem.wirings.has(host) && capability?.directives['fragment-attachment']) return undefined;
  return capability && { requirement, capability, requirer: fragment, provider: host };
}

/** The wirings with nothing chosen yet but who resolves and attaches. */
function skeleton(problem: Problem, fresh: Revision[], attached: Attached[]) {
  const wirings = new Map(problem.wirings);
  for (const revision of fresh) {
    const capabilities = revision.capabilities.filter((it) => !revision.isFragment || it.namespace === IDENTITY);
    wirings.set(revision, { revision, capabilities, wires: [], fragments: [] });
  }
  for (const [fragment, host] of attached) {
    const [of, to] = [wirings.get(fragment)!, wirings.get(host)!];
    if (to.fragments.some((other) => other.symbolicName === fragment.symbolicName)) return undefined;
    wirings.set(fragment, { ...of, wires: [...of.wires, hostWire(problem, [fragment, host])!] });
    const capabilities = [...to.capabilities, ...payloadOf(fragment)];
    wirings.set(host, { ...to, capabilities, fragments: [...to.fragments, fragment] });
  }
  return fresh.every((it) => !it.isFragment || wirings.get(it)!.wires.length > 0) ? wirings : undefined;
}

function picksOf(problem: Problem, wirings: Wirings, declarer: Revision, requirer: Revision): Pick[] {
  const wasResolved = ({ provider, capability }: PackageSource) =>
    Number(problem.wirings.get(provider)?.capabilities.includes(capability) ?? false);
  const requirements = declarer.requirements.filter((it) => it.effective && it.namespace !== HOST);
  return requirements.flatMap((requirement): Pick[] => {
    const sources = problem.revisions
      .filter((provider) => !problem.wirings.has(requirer) || provider === requirer)
      .flatMap((provider) =>
        (wirings.get(provider)?.capabilities ?? []).map((capability) => ({ provider, capability })),
      )
      .filter(({ capability }) => capability.effective && problem.revisions.includes(capability.revision))
      .filter(({ capability }) => allows(problem, requirement, capability))
      .sort(
        (a, b) =>
          wasResolved(b) - wasResolved(a) ||
          b.capability.version.compareTo(a.capability.version) ||
          a.capability.revision.bundleId - b.capability.revision.bundleId,
      );
    const optional = requirement.resolution === 'optional';
    if (requirement.multiple && sources[0])
      return sources.map((it) => ({ requirer, requirement, options: [it, undefined] }));
    return [{ requirer, requirement, options: optional ? [...sources, undefined] : sources }];
  });
}

function wire(base: Wirings, picks: Pick[], chosen: (PackageSource | undefined)[]) {
  const wires = picks.flatMap(({ requirer, requirement }, i) =>
    chosen[i] ? [{ requirer, requirement, ...chosen[i] }] : [],
  );
  const isMet = ({ requirer, requirement }: Pick) =>
    requirement.resolution === 'optional' ||
    wires.some((it) => it.requirer === requirer && it.requirement === requirement);
  const disagree = (a: Wire, b: Wire) =>
    a.requirer === b.requirer &&
    a.requirement.namespace === PACKAGE &&
    b.requirement.namespace === PACKAGE &&
    a.requirement.name === b.requirement.name &&
    a.provider !== b.provider;
  if (!picks.every(isMet) || wires.some((a) => wires.some((b) => disagree(a, b)))) return undefined;
  const wirings = new Map<Revision, Wiring>();
  for (const [revision, wiring] of base) {
    const kept = wires.filter(
      (it) =>
        it.requirer === revision && (it.provider !== revision || !it.capability.namespace.startsWith('osgi.wiring')),
    );
    const all = [...wiring.wires, ...kept];
    const imported = packagesOf(all.map(({ capability }) => capability));
    const capabilities = wiring.capabilities.filter(
      (it) => it.effective && !(it.namespace === PACKAGE && imported.includes(it.names[0]!)),
    );
    wirings.set(revision, { ...wiring, wires: all, capabilities });
  }
  return wires.every((it) => wirings.get(it.provider)!.capabilities.includes(it.capability)) ? wirings : undefined;
}

/** Every valid outcome, or undefined if there are too many wirings to try. */
export function solutions(problem: Problem, limit = 3000): Solution[] | undefined {
  const { revisions, wirings: before, restrictions } = problem;
  const unresolved = revisions.filter((it) => !before.has(it) && !restrictions?.vetoRevisions?.([it]).has(it));
  const found: Solution[] = [];
  for (const resolved of subsets(unresolved)) {
    if (resolved.some((a) => [...resolved, ...before.keys()].some((b) => collide(problem, a, b)))) continue;
    const present = revisions.filter((it) => before.has(it) || resolved.includes(it));
    const possible = present
      .filter(({ isFragment }) => isFragment)
      .flatMap((fragment) => present.map((host): Attached => [fragment, host]))
      .filter((pair) => hostWire(problem, pair) && !before.get(pair[1])?.fragments.includes(pair[0]));
    for (const attached of subsets(possible)) {
      const base = skeleton(problem, resolved, attached);
      if (!base) continue;
      const owners = [...resolved.filter((it) => !it.isFragment).map((it): Attached => [it, it]), ...attached];
      const picks = owners.flatMap(([declarer, requirer]) => picksOf(problem, base, declarer, requirer));
      if ((limit -= picks.reduce((size, { options }) => size * options.length, 1)) < 0) return undefined;
      for (const chosen of product(picks.map(({ options }) => options))) {
        const wirings = wire(base, picks, chosen);
        if (!wirings || ![...wirings.keys()].every((it) => it.isFragment || isConsistent(wirings, it))) continue;
        const attachments = attached.map(([fragment, host]) => `${fragment.bundleId}>${host.bundleId}`);
        found.push({
          wirings,
          resolved,
          attachments,
          ranks: picks.map(({ options }, i) => options.indexOf(chosen[i])),
        });
      }
    }
  }
  return found;
}
