// Builds each folder of resources/examples into a JAR, as `mortise pack` does, in out/examples or the folder given.
// The folders of packages/ become deployment packages of those bundles, each laid over the one before it.
import { copyFileSync, cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packBundle } from '../out/node/pack-bundle.js';
import { packDeploymentPackage } from '../out/node/pack-package.js';

const EXAMPLES = fileURLToPath(new URL('../resources/examples', import.meta.url));
const PACKAGES = join(EXAMPLES, 'packages');
const OUT = process.argv[2] ?? fileURLToPath(new URL('../out/examples', import.meta.url));

const isBundle = (folder) => ['META-INF/MANIFEST.MF', 'package.json'].some((file) => existsSync(join(folder, file)));
const pack = async (folder) => (await packBundle(folder)).bytes;

/** A folder that is no bundle holds files for the demo's setup, and bundles that only the setup installs. */
async function build(from, to) {
  mkdirSync(to, { recursive: true });
  for (const stale of readdirSync(to).filter((name) => /\.(jar|txt|json|dp)$/.test(name))) rmSync(join(to, stale));
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (source === PACKAGES) continue;
    if (isBundle(source)) writeFileSync(`${target}.jar`, await pack(source));
    else if (entry.isDirectory()) await build(source, target);
    else if (from !== EXAMPLES) copyFileSync(source, target);
  }
}

async function buildPackages(folder) {
  for (const name of readdirSync(EXAMPLES).filter((name) => isBundle(join(EXAMPLES, name))))
    cpSync(join(EXAMPLES, name), join(folder, name), { recursive: true });
  for (const version of readdirSync(PACKAGES).sort()) {
    cpSync(join(PACKAGES, version), folder, { recursive: true });
    await packDeploymentPackage(folder, { out: OUT, packBundle: pack });
  }
}

await build(EXAMPLES, OUT);
const work = mkdtempSync(join(tmpdir(), 'mortise-examples-'));
await buildPackages(work).finally(() => rmSync(work, { recursive: true }));
