// Builds each folder of resources/examples into a JAR, in out/examples or the folder given.
// What is under src/ is compiled to the JAR's root. Every file is also copied, so that operators can read the source.
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { zipSync } from 'fflate';

const EXAMPLES = fileURLToPath(new URL('../resources/examples', import.meta.url));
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
  for (const stale of readdirSync(to).filter((name) => /\.(jar|txt)$/.test(name))) rmSync(join(to, stale));
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (isBundle(source)) writeFileSync(`${target}.jar`, pack(source));
    else if (entry.isDirectory()) build(source, target);
    else if (from !== EXAMPLES) copyFileSync(source, target);
  }
}

build(EXAMPLES, OUT);
