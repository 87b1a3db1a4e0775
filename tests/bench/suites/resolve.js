import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ordinaryBundles, plantedUses } from '../generate.js';
import { medianOf, runMortise } from '../measure.js';

export const description = 'first rounds in fresh processes';

function generated({ scratch }, name, bundles) {
  const folder = join(scratch, name.replace(/\W+/g, '-'));
  mkdirSync(folder);
  for (const { file, manifest } of bundles) writeFileSync(join(folder, file), manifest);
  return { name, folder };
}

/** `mortise check` takes a folder's system.MF for the system bundle, and the peers add its system-extra.txt to theirs. */
function measureOurs({ rounds, timeoutMs, progress }, { name, folder }) {
  progress(`Mortise on ${name}`);
  return medianOf(rounds, () => {
    const report = runMortise(['check', '--json', folder], timeoutMs);
    if (report.failure) return report;
    if (report.rootCauses.some(({ kind }) => kind === 'gave-up')) return { failure: 'it gave up' };
    const resolved = report.bundles.filter(({ state }) => state === 'RESOLVED').length;
    return { ...report, bundles: report.bundles.length, resolved };
  });
}

function measureAll(bench, set) {
  const { peers, progress } = bench;
  const ours = measureOurs(bench, set);
  const theirs = peers.names.map((name) => {
    progress(`${name} on ${set.name}`);
    const answer = peers.resolve(name, set.folder);
    const cell = (figure) => {
      const plain = peers.cell(name, answer, figure);
      const differs = figure === 'resolveMs' && !answer.failure && answer.resolved !== ours.resolved;
      return differs
        ? { ...plain, note: `${name} resolves ${answer.resolved}, Mortise ${ours.resolved ?? 'none'}` }
        : plain;
    };
    return [name, cell];
  });
  return { ...set, ours, cells: Object.fromEntries(theirs) };
}

const FIGURES = {
  resolveMs: { title: 'resolve step', unit: 'ms' },
  wallMs: { title: 'whole process', unit: 'ms' },
  peakMb: { title: 'peak memory', unit: 'MB' },
};

function row({ name, ours }, figure, peer, target, fault = ours.failure) {
  const { title, unit } = FIGURES[figure];
  return { work: `${name}, ${title}`, unit, ours: ours[figure], peer, target, fault };
}

/** A row for each peer. */
function beside(set, figure, targetFor = () => undefined) {
  return Object.entries(set.cells).map(([peer, cell]) => row(set, figure, cell(figure), targetFor(peer)));
}

const leftOut = ({ failure, bundles, resolved }) =>
  failure ?? (resolved < bundles ? `${bundles - resolved} of ${bundles} do not resolve` : undefined);

function containerRows(set) {
  const againstEquinox = (target) => (peer) => (peer === 'Equinox' ? target : undefined);
  return [
    ...beside(set, 'resolveMs', againstEquinox({ ratio: 0.1 })).map((own) => ({ ...own, fault: leftOut(set.ours) })),
    ...beside(set, 'wallMs', () => ({ ratio: 1 })),
    ...beside(set, 'peakMb', againstEquinox({ value: 200 })),
  ];
}

function usesRow(bench, set, container) {
  const ours = measureOurs(bench, set);
  const peer = { ...container.cells.Equinox('resolveMs'), name: `Equinox on ${container.name}` };
  return row({ ...set, ours }, 'resolveMs', peer, { ratio: 1 }, leftOut(ours));
}

function scalingRows(bench) {
  const [few, many] = [500, 5000].map((count) => {
    const set = generated(bench, `${count} ordinary`, ordinaryBundles(count, bench.seed));
    return { ...set, ours: measureOurs(bench, set) };
  });
  return Object.keys(FIGURES).map((figure) =>
    row(
      many,
      figure,
      { name: few.name, value: few.ours[figure] },
      { ratio: 15 },
      leftOut(many.ours) ?? leftOut(few.ours),
    ),
  );
}

/** A folder's name tells which targets it is held to. Generated bundles stand in for a folder that is not given. */
export function run(bench) {
  const { folders, seed } = bench;
  const given = folders.map((folder) => ({ name: basename(folder), folder }));
  const named = (pattern, standIn) => {
    const found = given.filter(({ name }) => pattern.test(name));
    return found.length > 0 ? found : [standIn()];
  };
  const planted = (count) => generated(bench, `${count} planted uses`, plantedUses(count, seed));
  const standIn = (name, count) => () => generated(bench, `stand-in for ${name}`, ordinaryBundles(count, seed));

  const containers = named(/^karaf/, standIn('karaf', 180)).map((set) => measureAll(bench, set));
  const products = named(/^eclipse/, standIn('eclipse', 320)).map((set) => measureAll(bench, set));
  const others = given.filter(({ name }) => !/^(karaf|eclipse|uses)/.test(name)).map((set) => measureAll(bench, set));
  return [
    ...containers.flatMap(containerRows),
    ...products.flatMap((set) => beside(set, 'resolveMs', () => ({ ratio: 0.5 }))),
    ...[...named(/^uses/, () => planted(200)), planted(500)].map((set) => usesRow(bench, set, containers[0])),
    ...scalingRows(bench),
    ...others.flatMap((set) => Object.keys(FIGURES).flatMap((figure) => beside(set, figure))),
  ];
}
