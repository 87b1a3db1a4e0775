import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { IllegalArgumentException } from '../../api';
import { statIfThere } from '../kernel/content/folder';
import { findHome } from '../runtime/supervisor/home';
import { syncTypes } from './api-types';

/** What stands in the template for the bundle's name. */
const NAME = 'example-bundle';
/** npm leaves a .gitignore out of a package, and tools would take the template's other files for the project's own. */
const SUFFIX = '.txt';

/** The last part of the path, with a scope that stands before it, less what a name cannot hold. */
function nameFor(folder: string): string {
  const clean = (text: string): string =>
    text
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .split('.')
      .map((part) => /\w(.*\w)?/.exec(part.replace(/[^\w-]+/g, '-'))?.[0])
      .filter(Boolean)
      .join('.');
  const [scope, name] = [/^@(.*)/.exec(basename(dirname(folder)))?.[1] ?? '', basename(folder)].map(clean);
  if (name && name !== 'mortise') return scope ? `@${scope}/${name}` : name;
  throw new IllegalArgumentException(`"${basename(folder)}" cannot be the name of a bundle.`, {
    remedy: 'Give one such as hello, com.acme.hello or @acme/hello.',
  });
}

/** Makes a project in a folder that is missing or empty. Gives the bundle's name. */
export function initProject(path: string): string {
  const folder = resolve(path);
  const name = nameFor(folder);
  const stats = statIfThere(folder);
  if (stats && (!stats.isDirectory() || readdirSync(folder).some((entry) => !['.git', '.DS_Store'].includes(entry)))) {
    throw new IllegalArgumentException(`${path} exists already, and nothing in it was changed.`, {
      remedy: 'Give another name, or an empty folder.',
    });
  }
  const template = join(findHome(), 'resources', 'template');
  for (const file of readdirSync(template, { recursive: true, encoding: 'utf8' }).filter((file) =>
    file.endsWith(SUFFIX),
  )) {
    const target = join(folder, file.slice(0, -SUFFIX.length));
    const text = readFileSync(join(template, file), 'utf8').replaceAll(NAME, name);
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, text, { flag: 'wx' });
  }
  syncTypes(folder);
  return name;
}
