// Builds each folder of resources/examples into a JAR, in out/examples or the folder given.
// What is under src/ is compiled to the JAR's root. Every file is also copied, so that operators can read the source.
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { zipSync } from 'fflate';

const EXAMPLES = fileURLToPath(new URL('../resources/examples', import.meta.url));
const OUT = process.argv[2] ?? fileURLToPath(new URL('../out/examples', import.meta.url));

const entryName = (path) => path.replaceAll('\\', '/');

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

mkdirSync(OUT, { recursive: true });
for (const stale of readdirSync(OUT).filter((name) => name.endsWith('.jar'))) rmSync(join(OUT, stale));
for (const example of readdirSync(EXAMPLES, { withFileTypes: true }).filter((entry) => entry.isDirectory())) {
  writeFileSync(join(OUT, `${example.name}.jar`), pack(join(EXAMPLES, example.name)));
}
