import { mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { zipSync } from 'fflate';
import { ordinaryBundles } from '../generate.js';
import { drive } from '../library.js';
import { medianOf } from '../measure.js';

export const description = 'into empty storage, in fresh processes; Mortise syncs each install to the disk';

const jarOf = (manifest) => zipSync({ 'META-INF/MANIFEST.MF': Buffer.from(manifest) });

function jarsIn(folder) {
  return readdirSync(folder).flatMap((file) => {
    if (file.endsWith('.jar')) return [[file, readFileSync(join(folder, file))]];
    return file.endsWith('.MF') && file !== 'system.MF'
      ? [[`${file}.jar`, jarOf(readFileSync(join(folder, file)))]]
      : [];
  });
}

function rowsFor(bench, name, jars) {
  const { peers, progress, rounds, scratch } = bench;
  const folder = join(mkdtempSync(join(scratch, 'install-')), 'jars');
  mkdirSync(folder);
  for (const [file, bytes] of jars) writeFileSync(join(folder, file), bytes);
  progress(`Mortise on ${name}`);
  const [single, batch] = ['install', 'batch'].map((verb) =>
    medianOf(rounds, () => drive(bench, verb, mkdtempSync(join(scratch, 'storage-')), folder)),
  );
  const differs =
    single.installed === batch.installed ? undefined : `it installs ${batch.installed}, not ${single.installed}`;
  return peers.names.flatMap((peer) => {
    progress(`${peer} on ${name}`);
    const theirs = peers.resolve(peer, folder);
    const both = { ...theirs, installMs: theirs.failure ? undefined : theirs.installMs + theirs.resolveMs };
    const row = (work, ours, answer, fault = ours.failure) => ({
      work: `${name}, ${work}`,
      unit: 'ms',
      ours: ours.installMs,
      peer: peers.cell(peer, answer, 'installMs'),
      target: peer === 'Equinox' ? { ratio: 1 } : undefined,
      fault,
    });
    return [
      row('one by one', single, theirs),
      row('as a batch, with its resolve', batch, both, batch.failure ?? differs),
    ];
  });
}

/** The folders that are there for the resolver's sake are left out. */
export function run(bench) {
  const given = bench.folders.filter((folder) => !/^(karaf|uses)/.test(basename(folder)));
  if (given.length > 0) return given.flatMap((folder) => rowsFor(bench, basename(folder), jarsIn(folder)));
  const generated = ordinaryBundles(320, bench.seed).map(({ file, manifest }) => [`${file}.jar`, jarOf(manifest)]);
  return rowsFor(bench, 'stand-in for eclipse', generated);
}
