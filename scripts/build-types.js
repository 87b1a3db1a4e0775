// Emits the library's declarations. Their imports get file extensions, which `nodenext` resolution demands.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const OUT = 'out/types';
const RELATIVE_IMPORT = /((?:from|import|declare module)\s*\(?['"])(\.{1,2}(?:\/[^'"]*)?)(?=['"])/g;

function withExtension(folder, specifier) {
  if (existsSync(join(folder, `${specifier}.d.ts`))) return `${specifier}.js`;
  return existsSync(join(folder, specifier, 'index.d.ts')) ? `${specifier}/index.js` : specifier;
}

rmSync(OUT, { recursive: true, force: true });
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json'], { stdio: 'inherit' });

// Only what the entries lead to is kept. The rest describes the kernel.
const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.values(exports).flatMap(({ types }) => (types ? join(types) : []));
const texts = new Map(entries.map((file) => [file, '']));
for (const file of texts.keys()) {
  const text = readFileSync(file, 'utf8').replace(RELATIVE_IMPORT, (_, before, specifier) => {
    const full = withExtension(dirname(file), specifier);
    const target = join(dirname(file), full.replace(/\.js$/, '.d.ts'));
    if (!texts.has(target)) texts.set(target, '');
    return before + full;
  });
  // Registrations are disposable, whatever `lib` the user's project has.
  texts.set(file, file === entries[0] ? `/// <reference lib="esnext.disposable" />\n${text}` : text);
}

rmSync(OUT, { recursive: true });
for (const [file, text] of texts) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}
