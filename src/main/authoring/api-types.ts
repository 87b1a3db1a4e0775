// A project holds a copy of the API's types, so that it needs no install and names no path of the machine.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { statIfThere } from '../kernel/content/folder';
import { findHome } from '../runtime/supervisor/home';

const FOLDER = '.mortise';
const ROOTS = ['api/index.d.ts', 'main/authoring/testing.d.ts'];
/** Installing @types/node replaces this with real types. */
const NODE = "declare module 'node:*';\n";

/** The declarations that the roots lead to, by their paths in the copy. */
function declarations(): Map<string, string> {
  const files = new Map([['node.d.ts', NODE]]);
  const paths = new Set(ROOTS);
  for (const path of paths) {
    const text = readFileSync(join(findHome(), 'out', 'types', path), 'utf8');
    files.set(path, text);
    for (const [, target] of text.matchAll(/['"](\.\.?\/[^'"]*)\.js['"]/g))
      paths.add(posix.join(posix.dirname(path), `${target}.d.ts`));
  }
  return files;
}

const textOf = (file: string): string | undefined =>
  statIfThere(file)?.isFile() ? readFileSync(file, 'utf8') : undefined;

/** Brings the copy up to date, if the project's tsconfig.json looks for one. */
export function syncTypes(folder: string): void {
  if (!textOf(join(folder, 'tsconfig.json'))?.includes(`${FOLDER}/`)) return;
  const files = [...declarations()].map(([path, text]) => [join(folder, FOLDER, 'types', path), text] as const);
  if (files.every(([file, text]) => textOf(file) === text)) return;
  rmSync(join(folder, FOLDER, 'types'), { recursive: true, force: true });
  for (const [file, text] of files) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  }
}
