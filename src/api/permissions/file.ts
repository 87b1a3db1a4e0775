import { sealClass } from '../seal';
import { Actions } from './actions';
import { refuse, requireString, shown } from './arguments';
import { depthBelow, type FilePath, parsePath, printPath } from './file-path';
import { type Kind, Permission, requireTerms, termsFor } from './permission';

/** One file. Unlike in a name, a closing `*` or `-` is just what the file is called. */
export interface FileSubject {
  readonly path: string;
}

const ALL_FILES = '<<ALL FILES>>';

export interface Files {
  readonly reach: 'file' | 'children' | 'descendants' | 'everything';
  readonly path: FilePath;
}

export function readFiles(name: string): Files {
  const path = parsePath(name);
  if (name === ALL_FILES) return { reach: 'everything', path };
  const last = path.segments.at(-1);
  if (last !== '-' && !(last === '*' && name.endsWith('*'))) return { reach: 'file', path };
  return { reach: last === '*' ? 'children' : 'descendants', path: { ...path, segments: path.segments.slice(0, -1) } };
}

function covers(granted: Files, wanted: Files): boolean {
  if (granted.reach === 'everything' || wanted.reach === 'everything') return granted.reach === 'everything';
  const depth = depthBelow(granted.path, wanted.path);
  if (granted.reach === 'descendants') return depth >= (wanted.reach === 'file' ? 1 : 0);
  if (granted.reach === wanted.reach) return depth === 0;
  return granted.reach === 'children' && wanted.reach === 'file' && depth === 1;
}

/** A file whose name reads as a wildcard cannot be named alone, so the files beside it come too. */
function narrowestName(path: FilePath): string {
  const name = printPath(path);
  const { reach, path: folder } = readFiles(name);
  if (reach === 'everything') return `./${name}`;
  if (reach !== 'file') return printPath({ ...folder, segments: [...folder.segments, '*'] });
  return parsePath(name).root === path.root ? name : `./${name}`;
}

export const FILE: Kind<Files, FileSubject> = {
  type: 'java.io.FilePermission',
  actions: new Actions(['read', 'write', 'execute', 'delete', 'readlink']),
  named(name) {
    const files = readFiles(name);
    return { name, target: files, covers: (wanted) => covers(files, wanted) };
  },
  requested({ path: name }) {
    const path = parsePath(requireString(name, 'The path'));
    return { name, target: { reach: 'file', path }, identity: () => name, narrowest: () => narrowestName(path) };
  },
};

/** To use a file, the files in a folder (`/data/*`), everything below it (`/data/-`), or `<<ALL FILES>>`. */
export class FilePermission extends Permission {
  constructor(name: string | FileSubject, actions: string) {
    super(termsFor(FilePermission, FILE, name, actions));
  }

  /** This permission with a relative name taken from the absolute folder `base`, such as a bundle's data area. */
  resolveAgainst(base: string): FilePermission {
    if (parsePath(requireString(base, 'The base folder')).root === '') {
      refuse(`${shown(base)} is not an absolute path.`, 'Pass the full path of the folder.');
    }
    const literal = !requireTerms(this).scope.covers;
    if ((this.name === ALL_FILES && !literal) || parsePath(this.name).root !== '') return this;
    // Where the name leads to a folder that is itself called "-" or "*", that must not become a wildcard.
    const path = parsePath(`${base}/${this.name}`);
    const wildcard = readFiles(this.name.replaceAll('\\', '/')).reach !== 'file';
    if (!literal && !wildcard && readFiles(printPath(path)).reach !== 'file') return this;
    return new FilePermission(literal ? { path: printPath(path) } : printPath(path), this.actions);
  }
}
sealClass(FilePermission);
