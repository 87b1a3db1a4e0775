// Runs the suites in ./suites, each of which exports `description` and `run(bench)`, and prints their figures.
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { Peers } from './peers.js';
import { formatTable, verdictOf } from './table.js';

const SUITES = new URL('suites/', import.meta.url);
const names = readdirSync(SUITES)
  .filter((file) => file.endsWith('.js'))
  .map((file) => basename(file, '.js'))
  .sort();

const USAGE = `Usage: npm run bench -- [SUITE...] [FOLDER...] [--rounds N] [--timeout SECONDS] [--seed N]
  SUITE      ${names.join(', ')}; by default all
  FOLDER     JARs or .MF files to measure on; by default generated ones
  --rounds   fresh processes for each figure, of which the median counts (5)
  --timeout  how long one process may take (60)
  --seed     for what is generated (1)`;

function misuse(message) {
  console.error(`${message}\n${USAGE}`);
  process.exit(2);
}

function readOptions() {
  const number = (fallback) => ({ type: 'string', default: fallback });
  const options = { rounds: number('5'), timeout: number('60'), seed: number('1'), help: { type: 'boolean' } };
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    return misuse(error.message);
  }
}

const { values, positionals } = readOptions();
if (values.help) {
  console.log(USAGE);
  process.exit(0);
}
for (const name of ['rounds', 'timeout', 'seed']) {
  if (!/^[1-9]\d*$/.test(values[name])) misuse(`--${name} must be a whole number above 0.`);
}
const chosen = names.filter((name) => positionals.includes(name));
const folders = positionals
  .filter((word) => !names.includes(word))
  .map((word) => {
    // npm runs scripts in the project's root, and tells where it was called.
    const folder = resolve(process.env.INIT_CWD ?? '', word);
    return statSync(folder, { throwIfNoEntry: false })?.isDirectory()
      ? folder
      : misuse(`${word} is no suite or folder.`);
  });

const scratch = mkdtempSync(join(tmpdir(), 'mortise-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));

const settings = { rounds: Number(values.rounds), timeoutMs: values.timeout * 1000, seed: Number(values.seed) };
const peers = new Peers(scratch, settings);
console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.versions.node}, ${peers.java ?? 'no Java'}`);
for (const problem of peers.problems) console.log(problem);

const rows = [];
for (const name of chosen.length > 0 ? chosen : names) {
  const suite = await import(new URL(`${name}.js`, SUITES));
  const progress = (text) => console.error(`${name}: ${text}…`);
  const began = performance.now();
  const own = await suite.run({ ...settings, folders, scratch, peers, progress });
  console.log(
    `\n${name} (${Math.round((performance.now() - began) / 1000)} s): ${suite.description}\n\n${formatTable(own)}`,
  );
  rows.push(...own);
}
const count = (verdict) => rows.filter((row) => verdictOf(row) === verdict).length;
console.log(`\nTargets: ${count('met')} met, ${count('MISSED')} missed, ${count('not measured')} not measured.`);
process.exitCode = count('MISSED') > 0 ? 1 : 0;
