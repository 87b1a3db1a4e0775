// Each framework installs and resolves a folder and shuts down in order. What is timed is a new process on that
// storage, from its spawn until it is ready: for Mortise the line with the console's address, or the end of
// `start()` where it is embedded; for a peer the end of `start()`.
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { support } from '../browsing.js';
import { ordinaryBundles } from '../generate.js';
import { drive } from '../library.js';
import { median, medianOf } from '../measure.js';

function standIn({ scratch, seed }) {
  const folder = join(scratch, 'stand-in for eclipse');
  mkdirSync(folder);
  for (const { file, manifest } of ordinaryBundles(320, seed)) writeFileSync(join(folder, file), manifest);
  return folder;
}

async function served({ rounds }, storage, folder) {
  const { serve, mortise } = await support('cli');
  // It exits with 1 if the folder holds a file that is refused. The counts below tell what was installed.
  await mortise(['exec', '--storage', storage, 'install .'], { cwd: folder });
  const times = [];
  let bundles;
  while (times.length < rounds) {
    const began = performance.now();
    const server = await serve({ storage });
    times.push(performance.now() - began);
    bundles = await server.call('bundles.list').finally(() => server.stop());
  }
  const resolved = bundles.filter(({ state }) => state !== 'INSTALLED').length - 1;
  return { wallMs: median(times), installed: bundles.length - 1, resolved };
}

async function folderRows(bench, folder) {
  const { peers, progress, rounds, scratch } = bench;
  const name = basename(folder);
  progress(`restarts with ${name}`);
  const storage = mkdtempSync(join(scratch, 'restart-'));
  const whole = await served(bench, storage, folder);
  const embedded = medianOf(rounds, () => drive(bench, 'restart', storage));
  const theirs = peers.restart('Equinox', folder);
  const counts = ({ installed, resolved }) => `${resolved} of ${installed} resolved`;
  const row = (work, ours) => ({
    work: `restart with ${name}, ${work}`,
    unit: 'ms',
    ours: ours.wallMs,
    peer: {
      ...peers.cell('Equinox', theirs, 'wallMs'),
      note: theirs.failure ?? `${counts(ours)}, in Equinox ${counts(theirs)}`,
    },
    target: { ratio: 1 },
    fault: ours.failure ?? (ours.installed > 0 ? undefined : 'nothing is installed'),
  });
  return [row('mortise serve', whole), row('the framework alone', embedded)];
}

export async function restartRows(bench) {
  const given = bench.folders.filter((folder) => !/^(karaf|uses)/.test(basename(folder)));
  const rows = [];
  for (const folder of given.length > 0 ? given : [standIn(bench)]) rows.push(...(await folderRows(bench, folder)));
  return rows;
}
