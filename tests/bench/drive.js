// Times the built product as Driver.java times a peer, and prints one JSON object. Arguments: VERB [ARGUMENT...].
import { spawn } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { zipSync } from 'fflate';
import { createFramework, RegionDigraph, RegionFilter } from '../../out/node/index.js';

const BIN = fileURLToPath(new URL('../../bin/mortise.js', import.meta.url));
const SERVICES = 20_000;
const NAMES = 100;
const LOOKUPS = 10_000;
const ROUNDS = 5;

async function launch(properties) {
  const framework = createFramework(properties);
  await framework.start();
  return framework.getBundleContext();
}

async function millisOf(work) {
  const before = performance.now();
  await work();
  return performance.now() - before;
}

async function bestOf(work) {
  let best = Infinity;
  for (let round = 0; round < ROUNDS; round++) best = Math.min(best, await millisOf(work));
  return best;
}

async function registry() {
  const context = await launch();
  const names = Array.from({ length: NAMES }, (_, index) => `com.acme.Kind${index}`);
  const registerMs = await millisOf(() => {
    for (let serial = 0; serial < SERVICES; serial++)
      context.registerService(names[serial % NAMES], {}, { serial: `s${serial}` });
  });
  const lookupMs = await bestOf(() => {
    for (let lookup = 0; lookup < LOOKUPS; lookup++) {
      const serial = (lookup * 3571) % SERVICES;
      const found = context.getAllServiceReferences(names[serial % NAMES], `(serial=s${serial})`);
      if (found.length !== 1) throw new Error(`Service ${serial} was not found once`);
    }
  });
  return { registerMs, lookupMs };
}

async function contextIn(region) {
  const manifest = `Bundle-ManifestVersion: 2\nBundle-SymbolicName: ${region.getName()}\n`;
  const bundle = await region.installBundle('bench:', zipSync({ 'META-INF/MANIFEST.MF': Buffer.from(manifest) }));
  await bundle.start();
  return bundle.getBundleContext();
}

/**
 * Every region has an edge to every other, one bundle and two services. `Open` passes only from each region to
 * the next, so it is seen along long paths. `Shut` passes everywhere but into the last region, so a search that
 * tried paths would try all of them before it said no.
 */
async function regions(size) {
  const count = Number(size);
  const system = await launch();
  const digraph = system.getService(system.getServiceReference(RegionDigraph));
  const all = Array.from({ length: count }, (_, index) => digraph.createRegion(`r${index}`));
  const contexts = [];
  for (const region of all) contexts.push(await contextIn(region));
  for (const [from, tail] of all.entries()) {
    for (const [to, head] of all.entries()) {
      const passing = [to === (from + 1) % count && 'Open', from !== count - 1 && 'Shut'].filter(Boolean);
      const policy = { 'osgi.service': ['Other', ...passing].map((name) => `(objectClass=${name})`) };
      if (from !== to) tail.connectRegion(head, new RegionFilter(policy));
    }
  }
  for (const context of contexts) for (const name of ['Open', 'Shut']) context.registerService(name, {});
  const lookUp = () => {
    for (const [index, context] of contexts.entries()) {
      const [open, shut] = ['Open', 'Shut'].map((name) => context.getAllServiceReferences(name).length);
      if (open !== count || shut !== (index === count - 1 ? 1 : count)) throw new Error(`r${index} sees wrongly`);
    }
  };
  const microsEach = (ms) => (ms * 1000) / (2 * count * count);
  return { firstUs: microsEach(await millisOf(lookUp)), laterUs: microsEach(await bestOf(lookUp)) };
}

async function install(storage, folder) {
  const jars = readdirSync(folder).sort();
  const context = await launch({ 'org.osgi.framework.storage': storage });
  const installMs = await millisOf(async () => {
    for (const jar of jars) {
      await context.installBundle(pathToFileURL(join(folder, jar)).href).catch((error) => {
        if (error.name !== 'BundleException') throw error;
      });
    }
  });
  return { installMs, installed: context.getBundles().length - 1 };
}

async function restart(storage) {
  const bundles = (await launch({ 'org.osgi.framework.storage': storage })).getBundles().slice(1);
  return { installed: bundles.length, resolved: bundles.filter((bundle) => bundle.getState() !== 'INSTALLED').length };
}

/** The time from the answer to an idle line until the end of `install FOLDER`, which also resolves. */
async function batch(storage, folder) {
  const lines = ['lb', `install '${folder}'`];
  const child = spawn(process.execPath, [BIN, 'exec', '--storage', storage, '--json', ...lines]);
  const times = [];
  // A line in which some files are refused answers on the other stream.
  const heard = [child.stdout, child.stderr].map(async (input) => {
    for await (const line of createInterface({ input })) times.push({ line, at: performance.now() });
  });
  await Promise.all(heard);
  const said = times
    .slice(1)
    .map(({ line }) => line)
    .join('\n');
  const installed = Number(/(\d+) bundles? installed/.exec(said)?.[1] ?? JSON.parse(said).length);
  return { installMs: times[1].at - times[0].at, installed };
}

const [verb, ...args] = process.argv.slice(2);
console.log(JSON.stringify(await { registry, regions, install, batch, restart }[verb](...args)));
process.exit(0);
