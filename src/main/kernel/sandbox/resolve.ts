// Decides what a specifier means: OSGi's class loading (Core 3.9.4), with npm's rules inside a package.
import { isBuiltin } from 'node:module';
import { ModuleNotFoundException, Namespace } from '../../../api';
import { isRecord } from '../content/json';
import type { Capability, Requirement } from '../module/revision';
import { BUILTINS } from './builtins';
import type { CodeRoot, ModuleSpace } from './code-loader';
import { enclosingFolders, folderOf, mapped, RootFiles, within } from './files';
import type { ImportKind } from './modules/module';

/** A file in a bundle. An importer with an empty path stands at the root. */
export interface Place {
  readonly space: ModuleSpace;
  readonly files: RootFiles;
  readonly path: string;
}

export type Target = Place | { readonly builtin: string } | { readonly empty: true };

interface Request {
  readonly from: Place;
  readonly specifier: string;
  readonly kind: ImportKind;
}

const filesByRevision = new WeakMap<CodeRoot['revision'], RootFiles>();

/** The host's files, then each fragment's. */
export function rootsOf(space: ModuleSpace): RootFiles[] {
  return space.roots().map((root) => {
    const files = filesByRevision.get(root.revision) ?? new RootFiles(root);
    filesByRevision.set(root.revision, files);
    return files;
  });
}

export const labelOf = ({ files, path }: Place): string => (path ? `${files.label}/${path}` : files.label);
const packageFolder = (name: string): string => `${name.replaceAll('.', '/')}/`;

function notFound({ from, specifier }: Request, problem: string, remedy: string): ModuleNotFoundException {
  const error = new ModuleNotFoundException(`${labelOf(from)} cannot import "${specifier}": ${problem}.`, { remedy });
  // Packages test for Node's code when they try an optional dependency.
  return Object.assign(error, { code: 'MODULE_NOT_FOUND' });
}

export function search(
  space: ModuleSpace,
  find: (files: RootFiles) => string | undefined,
  roots = rootsOf(space),
): Place | undefined {
  for (const files of roots) {
    const path = find(files);
    if (path !== undefined) return { space, files, path };
  }
  return undefined;
}

function relative(request: Request, folder: string, specifier: string): Place {
  const { space, files } = request.from;
  const path = within('', (specifier.startsWith('/') ? '' : folder) + specifier.replace(/(^|\/)\.\.?$/, '$&/'));
  if (path === undefined) {
    throw notFound(request, 'the path leads outside the bundle', "Import another bundle's code by its package name.");
  }
  // Its own root first: a fragment made from an npm package has the same file names as its host.
  const found = search(space, (root) => root.find(path), [files, ...rootsOf(space)]);
  if (found) return found;
  throw notFound(
    request,
    `the bundle has no file ${path || 'index.js'}`,
    'Check the path, and that the file was packed.',
  );
}

/** As in Java, a package is one folder, without those below it. */
function inPackageFolder(files: RootFiles, name: string, subpath: string): string | undefined {
  return subpath.includes('/') ? undefined : files.file(within(packageFolder(name), subpath || 'index'));
}

function exported(space: ModuleSpace, capability: Capability, subpath: string, kind: ImportKind): Place | undefined {
  const [name = ''] = capability.names;
  const { module } = capability.directives;
  const roots = rootsOf(space);
  const declaring = roots.filter(({ root }) => root.revision === capability.revision);
  function find(files: RootFiles): string | undefined {
    if (module !== undefined && !subpath) return files.find(within('', module));
    const scope = files.packageAt('');
    const offered = scope?.json.name === name ? files.offered(scope, subpath, kind) : undefined;
    return (
      offered ??
      (scope?.json.name === name && files.root.form === 'npm' ? undefined : inPackageFolder(files, name, subpath))
    );
  }
  return search(space, find, [...declaring, ...roots]);
}

/** A dependency that was packed inside the bundle. */
function packedInside({ from, kind }: Request, name: string, subpath: string): Place | undefined {
  const { files } = from;
  const scopes = enclosingFolders(folderOf(from.path)).map((folder) =>
    files.packageAt(`${folder}node_modules/${name}/`),
  );
  const scope = scopes.find(Boolean);
  const path = scope && files.offered(scope, subpath, kind);
  return path === undefined ? undefined : { ...from, path };
}

function ownPackage({ from, kind }: Request, name: string, subpath: string): Place | undefined {
  const scope = [from.files.scopeOf(folderOf(from.path)), from.files.packageAt('')].find(
    (it) => it?.json.name === name,
  );
  const path = scope && from.files.offered(scope, subpath, kind);
  if (path !== undefined) return { ...from, path };
  // In an npm package, a folder such as `utils` must not stand in for a missing dependency.
  const roots = rootsOf(from.space).filter(({ root }) => root.form === 'osgi' || name.includes('.'));
  const found = search(from.space, (files) => files.find(within(packageFolder(name), subpath)), roots);
  if (found) from.space.noteUse(name);
  return found;
}

function wired(request: Request, name: string, subpath: string, dynamic: boolean): Place | undefined {
  const sources = request.from.space.findPackage(name, dynamic);
  for (const { space, capability } of sources) {
    const found = exported(space, capability, subpath, request.kind);
    if (!found) continue;
    space.noteUse(name);
    return found;
  }
  const [first] = sources;
  if (!first) return undefined;
  // An imported package hides the bundle's own, but a required one only comes before it.
  const hidden = first.space !== request.from.space && (dynamic || importOf(request.from.space, name));
  const own = hidden ? undefined : ownPackage(request, name, subpath);
  if (own) return own;
  const { symbolicName, version } = first.space.revision;
  throw notFound(
    request,
    `${symbolicName} ${version} exports the package ${name}, but ${subpath ? `not ${subpath} in it` : 'no JavaScript module for it'}`,
    subpath
      ? 'Import only what the package offers: its "exports" in package.json, or the files directly in its folder.'
      : `The exporter needs ${packageFolder(name)}index.js, a module:= directive, or "main" in its package.json. Java packages cannot be imported.`,
  );
}

/** The import that a name stands for, directly or as an npm alias. */
function importOf(space: ModuleSpace, name: string): Requirement | undefined {
  return space
    .roots()
    .flatMap(({ revision }) => revision.requirements)
    .find(
      (it) =>
        it.namespace === Namespace.PACKAGE &&
        it.resolution !== 'dynamic' &&
        [it.name, it.directives.alias].includes(name),
    );
}

function builtin(request: Request, name: string): Target {
  if (Object.hasOwn(BUILTINS, name)) return { builtin: name };
  const { files, path } = request.from;
  const { browser } = files.scopeOf(folderOf(path))?.json ?? {};
  // The package says that it can do without.
  if (isRecord(browser) && (browser[name] === false || browser[`node:${name}`] === false)) return { empty: true };
  throw notFound(
    request,
    `the sandbox does not offer node:${name}`,
    `Bundles may use these built-in modules: ${Object.keys(BUILTINS).join(', ')}.`,
  );
}

function unwired(request: Request, name: string): ModuleNotFoundException {
  if (importOf(request.from.space, name)) {
    const remedy = `Install a bundle that exports ${name}, then refresh this one.`;
    return notFound(request, `no bundle exported the optional package ${name} when this one resolved`, remedy);
  }
  const header =
    request.from.files.root.form === 'npm' ? '"dependencies" in package.json' : 'the Import-Package header';
  return notFound(request, `the bundle does not import the package ${name}`, `Add ${name} to ${header}.`);
}

function bare(request: Request, specifier: string): Target {
  const [, written = specifier, subpath = ''] = /^((?:@[^/]+\/)?[^/]+)\/?(.*)$/s.exec(specifier) ?? [];
  const name = importOf(request.from.space, written)?.name ?? written;
  const found =
    packedInside(request, written, subpath) ??
    wired(request, name, subpath, false) ??
    (isBuiltin(specifier) ? builtin(request, specifier) : undefined) ??
    ownPackage(request, name, subpath) ??
    wired(request, name, subpath, true);
  if (!found) throw unwired(request, name);
  return found;
}

function resolveIn(request: Request, folder: string, specifier: string): Target {
  if (specifier === 'mortise') return { builtin: specifier };
  if (specifier.startsWith('node:')) return builtin(request, specifier.slice('node:'.length));
  if (/^(\.\.?(\/|$)|\/)/.test(specifier)) return relative(request, folder, specifier);
  if (/^([a-z][a-z\d+.-]*:|$)/i.test(specifier)) {
    throw notFound(
      request,
      'it is neither a package nor a path',
      'Pack the module with the bundle, or import its package.',
    );
  }
  return bare(request, specifier);
}

/** Throws a ModuleNotFoundException that says what to change. */
export function resolve(from: Place, specifier: string, kind: ImportKind): Target {
  const request = { from, specifier, kind };
  if (!specifier.startsWith('#')) return resolveIn(request, folderOf(from.path), specifier);
  const scope = from.files.scopeOf(folderOf(from.path));
  const [target] = scope ? mapped(scope, specifier, kind) : [];
  if (scope && target !== undefined) return resolveIn(request, scope.folder, target);
  throw notFound(request, 'package.json does not define it', 'Add it to "imports" in package.json.');
}
