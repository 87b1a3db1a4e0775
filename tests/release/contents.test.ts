import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { HOME } from '../support/cli';

const read = (path: string) => readFileSync(join(HOME, path), 'utf8');
/** These are found by path, so no import names them. */
const READ_AS_FILES = ['buffer', 'events'];

function packagesImportedUnder(folder: string): string[] {
  return readdirSync(join(HOME, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.(c?js|d\.ts)$/.test(name))
    .flatMap((name) => ts.preProcessFile(read(join(folder, name)), true, true).importedFiles)
    .map(({ fileName }) => fileName)
    .filter((name) => !name.startsWith('.') && !isBuiltin(name))
    .map((name) => /^(@[^/]+\/)?[^/]+/.exec(name)![0]);
}

it('depends on what the build loads, and on nothing else', () => {
  const loaded = new Set([...['out/node', 'out/main', 'out/types'].flatMap(packagesImportedUnder), ...READ_AS_FILES]);
  expect(Object.keys(JSON.parse(read('package.json')).dependencies)).toEqual([...loaded].sort());
});
