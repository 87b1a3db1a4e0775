import { spawnSync } from 'node:child_process';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { zipSync } from 'fflate';
import { medianOf, runOnce } from './measure.js';

const DRIVER = fileURLToPath(new URL('Driver.java', import.meta.url));
const JARS = process.env.MORTISE_BENCH_JARS ?? '/usr/share/java';
const FRAMEWORKS = {
  Equinox: { jar: 'eclipse-osgi.jar', debian: 'libeclipse-osgi-java' },
  Knopflerfish: { jar: 'knopflerfish-framework.jar', debian: 'libknopflerfish-osgi-framework-java' },
};

/** The Java frameworks to measure against. Each answer is a set of medians, or `{ failure }`. */
export class Peers {
  names = Object.keys(FRAMEWORKS);
  /** What is missing on this machine, and how to get it. */
  problems = [];
  /** The JVM's version, if there is one. */
  java;
  #classPaths = new Map();
  #jarFolders = new Map();
  #scratch;
  #settings;

  constructor(scratch, settings) {
    this.#scratch = scratch;
    this.#settings = settings;
    this.java = spawnSync('java', ['--version'], { encoding: 'utf8' }).stdout?.split('\n')[0] || undefined;
    if (this.java) for (const name of this.names) this.#compileFor(name);
    else
      this.problems.push(
        'No peer is measured: Java is missing. Install a JDK, 17 or newer (apt-get install default-jdk-headless).',
      );
  }

  /** Installs and resolves a folder: `installMs`, `resolveMs`, `bundles`, `resolved`, `wallMs`, `peakMb`. */
  resolve(name, folder) {
    return this.run(name, 'resolve', this.#asJars(folder));
  }

  /** 20,000 services under 100 names: `registerMs`, and `lookupMs` for the best of five rounds of 10,000 lookups. */
  registry(name) {
    return this.run(name, 'registry');
  }

  /** Starts fresh JVMs on storage in which a folder is installed and resolved: `installed`, `resolved`, `wallMs`. */
  restart(name, folder) {
    const storage = mkdtempSync(join(this.#scratch, 'storage-'));
    const kept = this.#once(name, storage, 'keep', this.#asJars(folder));
    return kept.failure ? kept : medianOf(this.#settings.rounds, () => this.#once(name, storage, 'restart'));
  }

  /** Runs a verb of Driver.java in fresh JVMs. */
  run(name, verb, ...args) {
    return medianOf(this.#settings.rounds, () => {
      const storage = mkdtempSync(join(this.#scratch, 'storage-'));
      const result = this.#once(name, storage, verb, ...args);
      rmSync(storage, { recursive: true });
      return result;
    });
  }

  /** A table's `peer` cell for one figure of an answer. */
  cell(name, answer, figure) {
    const atLeast = answer.timedOut && figure === 'wallMs' ? this.#settings.timeoutMs : undefined;
    return { name, value: answer[figure], atLeast, note: answer.failure };
  }

  #once(name, ...args) {
    const classPath = this.#classPaths.get(name);
    if (!classPath) return { failure: `${name} is not available` };
    return runOnce('java', ['-cp', classPath, 'Driver', ...args], this.#settings.timeoutMs);
  }

  #compileFor(name) {
    const jar = join(JARS, FRAMEWORKS[name].jar);
    if (!existsSync(jar)) {
      const remedy = `Run "apt-get install ${FRAMEWORKS[name].debian}", or name its folder in MORTISE_BENCH_JARS.`;
      this.problems.push(`${name} is not measured: ${jar} is missing. ${remedy}`);
      return;
    }
    const classes = join(this.#scratch, `classes-${name}`);
    const { status, error, stderr } = spawnSync('javac', ['-nowarn', '-cp', jar, '-d', classes, DRIVER]);
    if (status === 0) this.#classPaths.set(name, [jar, classes].join(delimiter));
    else
      this.problems.push(`${name} is not measured: javac, of a JDK 17 or newer, failed. ${error?.message ?? stderr}`);
  }

  /** Bare manifests are packed beforehand, so that the peers' time holds none of that work. */
  #asJars(folder) {
    if (this.#jarFolders.has(folder)) return this.#jarFolders.get(folder);
    const target = join(this.#scratch, `jars-${this.#jarFolders.size}`);
    mkdirSync(target);
    const seen = new Set();
    for (const file of readdirSync(folder).sort()) {
      const path = join(folder, file);
      if (!existsSync(path) || seen.has(realpathSync(path))) continue;
      seen.add(realpathSync(path));
      if (file.endsWith('.jar') || file === 'system-extra.txt') {
        copyFileSync(path, join(target, file));
      } else if (file.endsWith('.MF') && file !== 'system.MF') {
        writeFileSync(join(target, `${file}.jar`), zipSync({ 'META-INF/MANIFEST.MF': readFileSync(path) }));
      }
    }
    this.#jarFolders.set(folder, target);
    return target;
  }
}
