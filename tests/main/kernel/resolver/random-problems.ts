import type { Restrictions } from '../../../../src/main/kernel/resolver';
import { seededRandom } from '../../../bench/generate.js';
import type { Spec } from './world';

const PACKAGES = ['p', 'q', 'r'];
const NAMES = ['a', 'b', 'c', 'd'];

/** Few names and versions, so that bundles collide in every way that they can. */
export function randomBundles(seed: number): [identity: string, spec: Spec][] {
  const random = seededRandom(seed);
  const pick = (items: string[]) => items[random(items.length)]!;
  const maybe = (oneIn: number, text: string) => (random(oneIn) === 0 ? text : '');
  const some = (oneIn: number) => PACKAGES.filter(() => random(oneIn) === 0);
  const range = () => pick(['0', '0', '0', '2', '"[1,2)"', '"[1,3)"', '"[2,3)"']);
  const optional = () => maybe(4, ';resolution:=optional');
  const uses = () => maybe(1, `;uses:="${PACKAGES.filter(() => random(3) > 0)}"`).replace(';uses:=""', '');
  const bundles = new Map<string, [string, Spec]>();
  for (const count = 4 + random(3); bundles.size < count;) {
    const isFragment = random(5) === 0;
    const name = isFragment ? pick(['f', 'f', 'g']) : pick(NAMES);
    const version = 1 + random(3);
    const directives = maybe(4, ';singleton:=true') + maybe(10, ';fragment-attachment:=resolve-time');
    const required = NAMES.filter((other) => other !== name && random(12) === 0);
    bundles.set(`${name} ${version}`, [
      `${name}${directives} ${version}`,
      {
        host: isFragment ? pick(NAMES) : '',
        exports: some(2)
          .map((it) => `${it};version=${1 + random(3)}${uses()}`)
          .join(),
        imports: some(3)
          .map((it) => `${it};version=${range()}${optional()}`)
          .join(),
        requires: required.map((it) => `${it}${maybe(2, ';visibility:=reexport')}${optional()}`).join(),
        provides: maybe(4, `x;x=y${uses()}${maybe(8, ';effective:=active')}`),
        needs: maybe(6, `x${maybe(2, ';cardinality:=multiple')}${optional()}${maybe(8, ';effective:=active')}`),
      },
    ]);
  }
  return [...bundles.values()];
}

/** Answers that depend only on who is asked about, and are not symmetric. */
export function randomRestrictions(seed: number): Restrictions {
  const isHit = (oneIn: number, a: number, b = 0) => seededRandom(seed * 997 + a * 31 + b)(oneIn) === 0;
  const veto = { kind: 'hook', by: 'a hook' } as const;
  return {
    vetoRevisions: (revisions) => new Map(revisions.filter((it) => isHit(10, it.bundleId)).map((it) => [it, veto])),
    vetoMatches: ({ revision }, candidates) =>
      new Map(candidates.filter((it) => isHit(8, revision.bundleId, it.revision.bundleId)).map((it) => [it, veto])),
    singletonCollisions: (singleton, others) => others.filter((it) => isHit(2, singleton.bundleId, it.bundleId)),
  };
}
