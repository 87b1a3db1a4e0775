// Emits the library's declarations. Their imports get file extensions, which `nodenext` resolution demands.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const OUT = 'out/types';
const RELATIVE_IMPORT = /((?:from|import|declare module)\s*\(?['"])(\.{1,2}(?:\/[^'"]*)?)(?=['"])/g;

function withExtension(folder, specifier) {
  if (existsSync(join(folder, `${specifier}.d.ts`))) return `${specifier}.js`;
  return existsSync(join(folder, specifier, 'index.d.ts')) ? `${specifier}/index.js` : specifier;
}

rmSync(OUT, { recursive: true, force: true });
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json'], { stdio: 'inherit' });

for (const name of readdirSync(OUT, { recursive: true }).filter((name) => name.endsWith('.d.ts'))) {
  const file = join(OUT, name);
  const text = readFileSync(file, 'utf8').replace(
    RELATIVE_IMPORT,
    (_, before, specifier) => before + withExtension(dirname(file), specifier),
  );
  // Registrations are disposable, whatever `lib` the user's project has.
  writeFileSync(file, name === 'index.d.ts' ? `/// <reference lib="esnext.disposable" />\n${text}` : text);
}
