// Builds each folder of resources/examples into a JAR, in out/examples or the folder given.
// The folders of packages/ become deployment packages of those bundles, each laid over the one before it.
// What is under src/ is compiled to the JAR's root. Every file is also copied, so that operators can read the source.
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { zipSync } from 'fflate';

const EXAMPLES = fileURLToPath(new URL('../resources/examples', import.meta.url));
const PACKAGES = join(EXAMPLES, 'packages');
const PACKER = fileURLToPath(new URL('../src/main/authoring/deployment-package.ts', import.meta.url));
const OUT = process.argv[2] ?? fileURLToPath(new URL('../out/examples', import.meta.url));

const entryName = (path) => path.replaceAll('\\', '/');
const isBundle = (folder) => ['META-INF/MANIFEST.MF', 'package.json'].some((file) => existsSync(join(folder, file)));

function compile(folder, files) {
  const entryPoints = files.filter((file) => /^src\/.*\.ts$/.test(file));
  if (entryPoints.length === 0) return [];
  const { outputFiles } = buildSync({
    absWorkingDir: folder,
    entryPoints,
    outbase: 'src',
    outdir: '.',
    format: 'esm',
    target: 'es2023',
    charset: 'utf8',
    // Stack traces then name the TypeScript files and their lines.
    sourcemap: true,
    sourcesContent: false,
    write: false,
  });
  return outputFiles.map(({ path, contents }) => [entryName(relative(folder, path)), contents]);
}

function pack(folder) {
  const files = readdirSync(folder, { recursive: true })
    .filter((file) => statSync(join(folder, file)).isFile())
    .map(entryName)
    .sort();
  const entries = [...files.map((file) => [file, readFileSync(join(folder, file))]), ...compile(folder, files)];
  // A fixed date makes the build reproducible.
  return zipSync(Object.fromEntries(entries), { mtime: '2020-01-01T12:00:00' });
}

/** A folder that is no bundle holds files for the demo's setup, and bundles that only the setup installs. */
function build(from, to) {
  mkdirSync(to, { recursive: true });
  for (const stale of readdirSync(to).filter((name) => /\.(jar|txt|json|dp)$/.test(name))) rmSync(join(to, stale));
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (source === PACKAGES) continue;
    if (isBundle(source)) writeFileSync(`${target}.jar`, pack(source));
    else if (entry.isDirectory()) build(source, target);
    else if (from !== EXAMPLES) copyFileSync(source, target);
  }
}

async function buildPackages(work) {
  const [packer, folder] = [join(work, 'packer.cjs'), join(work, 'package')];
  buildSync({ entryPoints: [PACKER], outfile: packer, bundle: true, platform: 'node', logLevel: 'error' });
  const { packDeploymentPackage } = createRequire(import.meta.url)(packer);
  for (const name of readdirSync(EXAMPLES).filter((name) => isBundle(join(EXAMPLES, name))))
    cpSync(join(EXAMPLES, name), join(folder, name), { recursive: true });
  for (const version of readdirSync(PACKAGES).sort()) {
    cpSync(join(PACKAGES, version), folder, { recursive: true });
    await packDeploymentPackage(folder, { out: OUT, packBundle: async (bundle) => pack(bundle) });
  }
}

build(EXAMPLES, OUT);
const work = mkdtempSync(join(tmpdir(), 'mortise-examples-'));
await buildPackages(work).finally(() => rmSync(work, { recursive: true }));
