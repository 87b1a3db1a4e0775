import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Implication, type Membership } from '../../../../src/main/services/user/implication';

const GROUPS = ['g0', 'g1', 'g2', 'g3', 'g4', 'g5'];
const NAMES = ['user.anyone', 'ann', 'bob', ...GROUPS];

/** The definition as written: a role that is needed for itself counts as not implied. */
function naively(groups: Membership[], start: string | undefined, role: string, asking: string[] = []): boolean {
  if (role === start || role === 'user.anyone') return true;
  const group = groups.find(({ name }) => name === role);
  if (!group || asking.includes(role)) return false;
  const implied = (member: string) => naively(groups, start, member, [...asking, role]);
  return group.required.every(implied) && group.basic.some(implied);
}

it('agrees with the naive definition on random graphs', () => {
  const members = fc.tuple(fc.subarray(NAMES, { maxLength: 3 }), fc.subarray(NAMES, { maxLength: 2 }));
  const graphs = fc.tuple(...GROUPS.map((name) => members.map(([basic, required]) => ({ name, basic, required }))));
  fc.assert(
    fc.property(graphs, fc.constantFrom(undefined, 'ann', 'g0'), (groups, start) => {
      const expected = NAMES.filter((role) => naively(groups, start, role));
      expect([...new Implication(groups).of(start).keys()].sort()).toEqual(expected.sort());
    }),
    { seed: 107, numRuns: 2_000 },
  );
});

it('climbs a cyclic ladder that has 2^20000 paths', () => {
  const rungs = 20_000;
  const groups = Array.from({ length: rungs }, (_, at) => {
    const below = at === 0 ? ['ann', `a${rungs - 1}`] : [`a${at - 1}`, `b${at - 1}`];
    return ['a', 'b'].map((side) => ({ name: side + at, basic: below, required: [] }));
  }).flat();
  const implication = new Implication(groups);
  expect(implication.of('ann').size).toBe(2 * rungs + 2);
  expect([...implication.of('bob').keys()]).toEqual(['user.anyone', 'bob']);
});
