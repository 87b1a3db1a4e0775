import { describe, expect, it } from 'vitest';
import type { Revision } from '../../../../src/main/kernel/module/revision';
import type { Wirings } from '../../../../src/main/kernel/module/wiring';
import { diagnose, type Problem } from '../../../../src/main/kernel/resolver';
import { ordinaryBundles, plantedUses } from '../../../bench/generate.js';
import { isConsistent, type Solution, solutions } from './brute-force';
import { randomBundles, randomRestrictions } from './random-problems';
import { World } from './world';

const SEEDS = Number(process.env.RESOLVER_SEEDS ?? 600);

function fingerprint(wirings: Wirings) {
  const id = (revision: Revision) => revision.bundleId;
  const place = <T extends { revision: Revision }>(item: T, list: readonly T[]) =>
    `${id(item.revision)}.${list.indexOf(item)}`;
  return [...wirings.values()]
    .flatMap(({ revision, wires, fragments, capabilities }) => [
      `${id(revision)} has ${fragments.map(id).sort()}`,
      ...capabilities.map((it) => `${id(revision)} offers ${place(it, it.revision.capabilities)}`),
      ...wires.map(
        ({ requirer, requirement, provider, capability }) =>
          `${id(requirer)} ${place(requirement, requirement.revision.requirements)} ${id(provider)} ${place(capability, capability.revision.capabilities)}`,
      ),
    ])
    .sort()
    .join('\n');
}

/** In some, part is resolved beforehand, one of those is stale, or hooks have a say. */
function setUp(seed: number) {
  const world = new World();
  const bundles = randomBundles(seed);
  const early = seed % 3 === 0 ? bundles.splice(0, 3).map((it) => world.add(...it)) : [];
  world.resolve();
  if (seed % 9 === 0) world.uninstall(early[0]!);
  for (const bundle of bundles) world.add(...bundle);
  const restrictions = seed % 4 === 0 ? randomRestrictions(seed) : undefined;
  return { world, extra: { restrictions } };
}

const includes = <T>(all: T[], some: T[]) => some.every((it) => all.includes(it));
const exceeds = <T>(all: T[], some: T[]) => all.length > some.length && includes(all, some);

function hasVersionsOfFragment({ revisions }: Problem) {
  const names = revisions.filter((it) => it.isFragment).map((it) => it.symbolicName);
  return new Set(names).size < names.length;
}

function eachProblem(check: (world: World, problem: Problem, all: Solution[], seed: number) => void) {
  let checked = 0;
  for (let seed = 1; seed <= SEEDS; seed++) {
    const { world, extra } = setUp(seed);
    const problem = world.problem(extra);
    const all = solutions(problem);
    if (!all) continue;
    check(world, problem, all, seed);
    checked++;
  }
  expect(checked).toBeGreaterThan(SEEDS * 0.9);
}

function matching(all: Solution[], wirings: Wirings) {
  const ours = fingerprint(wirings);
  return all.filter((it) => it.wirings.size === wirings.size && fingerprint(it.wirings) === ours);
}

describe('against brute force', () => {
  it('finds a valid wiring of a maximal set, which no other wiring beats in every choice', () => {
    eachProblem((world, problem, all, seed) => {
      world.resolve(problem);
      const same = matching(all, world.wirings);
      const [ours] = same;
      expect(ours, `seed ${seed} is valid`).toBeDefined();
      const { resolved, attachments } = ours!;
      // An older fragment is not to get in by taking a host from a newer one.
      const rivals = hasVersionsOfFragment(problem) ? all.filter((it) => includes(it.attachments, attachments)) : all;
      expect(
        rivals.some((it) => exceeds(it.resolved, resolved)),
        `seed ${seed} is maximal`,
      ).toBe(false);
      const peers = all.filter((it) => includes(it.resolved, resolved) && includes(it.attachments, attachments));
      expect(
        peers.some((it) => exceeds(it.attachments, attachments)),
        `seed ${seed} attaches all`,
      ).toBe(false);
      const beats = (a: Solution, b: Solution) => a !== b && a.ranks.every((rank, i) => rank <= b.ranks[i]!);
      expect(
        same.some((it) => !peers.some((peer) => beats(peer, it))),
        `seed ${seed} is preferred`,
      ).toBe(true);
      expect(world.resolve({ restrictions: problem.restrictions }), `seed ${seed} leaves nothing to join`).toEqual([]);
    });
  }, 600_000);

  it('resolves a wanted bundle whenever any wiring does, and else says why not', () => {
    eachProblem((world, problem, all, seed) => {
      const wanted = problem.revisions.at(-1)!;
      if (wanted.isFragment && hasVersionsOfFragment(problem)) return;
      const possible = all.some(({ resolved }) => resolved.includes(wanted));
      const { unresolved } = diagnose({ ...problem, wanted: [wanted] });
      expect(
        unresolved.map((it) => it.bundleId),
        `seed ${seed}`,
      ).toEqual(possible ? [] : [wanted.bundleId]);
      world.resolve({ ...problem, wanted: [wanted] });
      expect(world.wirings.has(wanted), `seed ${seed}`).toBe(possible);
      expect(matching(all, world.wirings), `seed ${seed} is valid`).not.toEqual([]);
    });
  }, 600_000);
});

it('explains exactly the bundles that stay unresolved, with chains that hang together', () => {
  for (let seed = 1; seed <= SEEDS; seed++) {
    const { world, extra } = setUp(seed);
    const { unresolved, rootCauses } = world.diagnose(extra);
    const left = world.revisions.filter((it) => !world.wirings.has(it)).map((it) => it.bundleId);
    expect(
      unresolved.map((it) => it.bundleId),
      `seed ${seed}`,
    ).toEqual(left);
    expect(new Set(rootCauses.flatMap(({ blocks }) => blocks)), `seed ${seed}`).toEqual(new Set(left));
    expect(JSON.stringify([unresolved, rootCauses]), `seed ${seed}`).not.toMatch(/undefined|gave-up/);
    for (const { bundleId, causes } of unresolved) {
      for (const { id, path } of causes) {
        expect(
          path.map(({ from }) => from),
          `seed ${seed}`,
        ).toEqual([bundleId, ...path.map(({ to }) => to)].slice(0, -1));
        const end = path.at(-1)?.to ?? bundleId;
        if (left.includes(end)) expect(rootCauses.find((it) => it.id === id)?.direct).toContain(end);
      }
    }
    for (const { chains } of rootCauses.flatMap(({ conflict }) => conflict ?? [])) {
      expect(chains[0].at(-1)!.to, `seed ${seed}`).not.toBe(chains[1].at(-1)!.to);
    }
  }
}, 600_000);

describe('generated sets', () => {
  it.each([
    ['planted uses', plantedUses(150, 1)],
    ['planted uses, another seed', plantedUses(150, 2)],
    ['ordinary', ordinaryBundles(300, 1)],
  ])('%s: all resolve, consistently and the same each time', (_, bundles) => {
    const [world, again] = [new World().addAll(bundles), new World().addAll(bundles)];
    expect(world.resolve()).toHaveLength(bundles.length);
    expect(world.revisions.filter((it) => !it.isFragment && !isConsistent(world.wirings, it))).toEqual([]);
    again.resolve();
    expect(fingerprint(again.wirings)).toBe(fingerprint(world.wirings));
  });
});
