// Finds a module's file within one root of a bundle, by npm's rules.
import { posix } from 'node:path';
import { exports as resolveExports, imports as resolveImports } from 'resolve.exports';
import { faultyJsonLine, isRecord, JSON_REMEDY } from '../content/json';
import { decodeText } from '../text';
import type { CodeRoot } from './code-loader';
import type { Format } from './compile/compile';
import type { ImportKind } from './modules/module';

export interface PackageScope {
  /** With a closing slash, or empty for the root. */
  readonly folder: string;
  readonly json: Readonly<Record<string, unknown>>;
}

const EXTENSIONS = ['.js', '.mjs', '.cjs', '.json'];
/** A bundle is neither Node nor a browser, so builds for those come last. */
const CONDITIONS = [[], ['node'], ['browser'], ['import', 'require', 'node']];

export const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1);

/** The folder and those around it, innermost first. */
export function enclosingFolders(folder: string): string[] {
  return folder === '' ? [''] : [folder, ...enclosingFolders(folderOf(folder.slice(0, -1)))];
}

/** Nothing if the path would leave `folder`. */
export function within(folder: string, path: string): string | undefined {
  const joined = posix.join('.', path.normalize('NFC'));
  return /^\.\.(\/|$)/.test(joined) ? undefined : folder + joined.replace(/^\.\/?$/, '');
}

export function parseJson(text: string, label: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new SyntaxError(`${label}:${faultyJsonLine(text)}: This is not valid JSON. ${JSON_REMEDY}`);
  }
}

/** The targets of an `exports` or `imports` map. */
export function mapped({ json }: PackageScope, entry: string, kind: ImportKind): string[] {
  for (const more of CONDITIONS) {
    const options = { unsafe: true, conditions: ['mortise', 'worker', kind, ...more] };
    try {
      const { exports, imports } = json;
      const targets = (entry.startsWith('#') ? resolveImports : resolveExports)(
        { name: '.', exports, imports },
        entry,
        options,
      );
      if (targets) return targets;
    } catch {
      // The library throws where no condition fits.
    }
  }
  return [];
}

export class RootFiles {
  readonly #scopes = new Map<string, PackageScope | undefined>();
  /** As `name@version`. */
  readonly label: string;

  constructor(readonly root: CodeRoot) {
    const { symbolicName, bundleId, version } = root.revision;
    this.label = `${symbolicName ?? `bundle-${bundleId}`}@${version}`;
  }

  text(path: string): string {
    return decodeText(this.root.content.read(path) ?? new Uint8Array());
  }

  packageAt(folder: string): PackageScope | undefined {
    if (!this.#scopes.has(folder)) {
      const path = `${folder}package.json`;
      const json = this.root.content.has(path) ? parseJson(this.text(path), `${this.label}/${path}`) : undefined;
      this.#scopes.set(folder, isRecord(json) ? { folder, json } : undefined);
    }
    return this.#scopes.get(folder);
  }

  /** The nearest package.json at or above a folder. */
  scopeOf(folder: string): PackageScope | undefined {
    return this.packageAt(enclosingFolders(folder).find((outer) => this.packageAt(outer)) ?? '');
  }

  formatOf(path: string): Format {
    if (path.endsWith('.cjs')) return 'commonjs';
    return path.endsWith('.mjs') || this.scopeOf(folderOf(path))?.json.type === 'module' ? 'module' : 'unknown';
  }

  /** The file of that name, with or without its extension. */
  file(path: string | undefined): string | undefined {
    if (!path || path.endsWith('/')) return undefined;
    return ['', ...EXTENSIONS].map((extension) => path + extension).find((name) => this.root.content.has(name));
  }

  /** A file, or else a folder's main module. */
  find(path: string | undefined): string | undefined {
    if (path === undefined) return undefined;
    const folder = path.replace(/[^/]$/, '$&/');
    return this.file(path) ?? this.#main(folder) ?? this.file(`${folder}index`);
  }

  /** What a package offers under a subpath, which is empty for its main module. */
  offered(scope: PackageScope, subpath: string, kind: ImportKind): string | undefined {
    if ((scope.json.exports ?? null) === null) return this.find(within(scope.folder, subpath));
    // A pattern such as `./lib/*` must not open the rest of the package.
    if (subpath.split('/').includes('..')) return undefined;
    return mapped(scope, subpath ? `./${subpath}` : '.', kind)
      .map((target) => this.file(within(scope.folder, target)))
      .find(Boolean);
  }

  #main(folder: string): string | undefined {
    const { main, module } = this.packageAt(folder)?.json ?? {};
    return [main, module]
      .flatMap((entry) => (typeof entry === 'string' ? [entry, `${entry}/index`] : []))
      .map((entry) => this.file(within('', folder + entry)))
      .find(Boolean);
  }
}
