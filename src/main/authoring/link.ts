// Follows the imports from a bundle's entry points, and decides for each package whether it is packed or imported.
import { isBuiltin } from 'node:module';
import { posix } from 'node:path';
import { getLineInfo, type Node } from 'acorn';
import { Edits } from '../kernel/sandbox/compile/edits';
import { folderOf, mapped, within } from '../kernel/sandbox/files';
import { decodeText } from '../kernel/text';
import type { Analyses } from './analyses';
import { type Entry, positionIn } from './compile';
import type { Contents } from './contents';
import type { Finding, Position } from './findings';
import { clausesOf, packageFolder, type Project, recordOf, SCRIPT } from './project';
import type { Import, Scan } from './scan';

export interface Module {
  readonly place: string;
  /** It is the author's, and not of a package that was taken in. */
  readonly own: boolean;
  readonly scan: Scan;
  at(node: Node): Position;
  /** The places of the files that it imports. */
  readonly reaches: string[];
  /** Its imports of other bundles' packages, of built-in modules and of the API. */
  readonly outside: (Import & { readonly name: string; readonly builtin: boolean })[];
}

const RELATIVE = /^(\.\.?(\/|$)|\/)/;
const BARE = /^((?:@[\w.~-]+\/)?[\p{L}\p{N}_$-][\p{L}\p{N}_$.~-]*)(?:\/(.*))?$/su;

export class Linker {
  readonly modules = new Map<string, Module>();
  /** Every file that something imports. */
  readonly reached = new Set<string>();
  readonly errors: Finding[] = [];
  /** The packages that the author has asked to import. */
  readonly #imported: ReadonlySet<string>;
  readonly #bundled: ReadonlySet<string>;
  /** A fragment may import its host's files. */
  readonly #missing: Finding[];

  constructor(
    private readonly project: Project,
    private readonly contents: Contents,
    private readonly analyses: Analyses,
    private readonly warnings: Finding[],
  ) {
    const { json, written } = project;
    const keys = (...tables: unknown[]): string[] => tables.flatMap((table) => Object.keys(recordOf(table)));
    const listed = json.bundleDependencies ?? json.bundledDependencies;
    const inside = listed === true ? keys(json.dependencies) : [listed ?? []].flat().map(String);
    this.#imported = new Set([
      ...keys(json.dependencies, json.peerDependencies, json.optionalDependencies).filter(
        (name) => !inside.includes(name),
      ),
      ...clausesOf(written, 'Import-Package').flatMap(({ paths }) => paths),
    ]);
    this.#bundled = new Set([...inside, ...keys(json.devDependencies)].filter((name) => !this.#imported.has(name)));
    this.#missing = written.get('Fragment-Host') ? warnings : this.errors;
  }

  follow(entries: readonly string[]): void {
    for (const place of entries) this.reached.add(place);
    // A set's iterator also visits what is added on the way.
    for (const place of this.reached) {
      const entry = SCRIPT.test(place) && this.contents.entry(place);
      if (entry) this.#read(place, entry);
    }
  }

  #read(place: string, entry: Entry): void {
    const text = decodeText(entry.bytes);
    const own = this.contents.own.has(place);
    const { scan, refusal } = this.analyses.of(place, text, this.contents.files.formatOf(place));
    if (refusal) {
      const { line, column, message, isValid } = refusal;
      (own && !isValid ? this.errors : this.warnings).push({ ...positionIn(entry, line, column), message });
    }
    if (scan) this.#link(place, entry, text, scan);
  }

  #link(place: string, entry: Entry, text: string, scan: Scan): void {
    const at = ({ start }: Node): Position => {
      const { line, column } = getLineInfo(text, start);
      return positionIn(entry, line, column + 1);
    };
    const own = this.contents.own.has(place);
    const module: Module = { place, own, scan, at, reaches: [], outside: [] };
    this.modules.set(place, module);
    const edits = new Edits(text);
    for (const one of module.scan.imports) {
      const specifier = own ? this.#moved(entry.source, place, one.specifier) : one.specifier;
      if (specifier !== one.specifier) edits.replace(one.node.start, one.node.end, JSON.stringify(specifier));
      this.#resolve(module, one, folderOf(place), specifier);
    }
    if (`${edits}` !== text) this.contents.own.set(place, { ...entry, bytes: Buffer.from(`${edits}`) });
    if (module.scan.computed.length > 0) module.reaches.push(...this.#neighbours(place));
    for (const target of module.reaches) this.reached.add(target);
  }

  /** A computed specifier may mean any module of the same package. */
  #neighbours(place: string): string[] {
    const folder = this.contents.packageOf(place);
    const all = folder ? this.contents.placesIn(folder) : this.contents.paths();
    return all.filter((other) => SCRIPT.test(other) || other.endsWith('.json'));
  }

  /** A relative specifier, as it must read once both files are in their places. */
  #moved(source: string, place: string, specifier: string): string {
    if (!specifier.startsWith('.') || !RELATIVE.test(specifier)) return specifier;
    const path = within('', folderOf(source) + specifier);
    if (path === undefined) return specifier;
    const target = this.project.placeOf(path);
    if (target === within('', folderOf(place) + specifier)) return specifier;
    return posix.relative(`/${folderOf(place)}`, `/${target}`).replace(/^(?!\.\.(\/|$))/, './');
  }

  #resolve(module: Module, one: Import, folder: string, specifier: string): void {
    const { files } = this.contents;
    if (RELATIVE.test(specifier)) {
      const path = within('', (specifier.startsWith('/') ? '' : folder) + specifier);
      const problem = path === undefined ? 'leads outside the bundle' : 'is no file of the bundle';
      return this.#reach(module, one, files.find(path), problem);
    }
    if (specifier.startsWith('#')) {
      const scope = files.scopeOf(folder);
      const [target] = scope ? mapped(scope, specifier, one.kind) : [];
      if (scope && target && !target.startsWith('#')) return this.#resolve(module, one, scope.folder, target);
      return this.#reach(module, one, undefined, 'is not among the "imports" of package.json');
    }
    const [, name, subpath = ''] = BARE.exec(specifier) ?? [];
    const isDeclared = name !== undefined && (this.#imported.has(name) || this.#bundled.has(name));
    if (specifier === 'mortise' || specifier.startsWith('node:') || (isBuiltin(specifier) && !isDeclared))
      module.outside.push({ ...one, name: specifier.replace(/^node:/, ''), builtin: true });
    else if (name === undefined || name === 'mortise')
      this.#reach(module, one, undefined, 'is neither a path nor a package that a bundle can import');
    else this.#resolvePackage(module, one, name, subpath);
  }

  #resolvePackage(module: Module, one: Import, name: string, subpath: string): void {
    const { contents } = this;
    const { files } = contents;
    const scope = files.packageAt(contents.packageOf(module.place) ?? '');
    const isImported = this.#imported.has(name) && (module.own || name in recordOf(scope?.json.peerDependencies));
    if (!isImported && scope?.json.name === name && files.offered(scope, subpath, one.kind))
      return this.#reach(module, one, files.offered(scope, subpath, one.kind), '');
    if (!isImported && (!module.own || this.#bundled.has(name))) {
      const folder = contents.takeIn(module.place, name, this.#imported.has(name));
      const taken = folder === undefined ? undefined : files.packageAt(folder);
      const problem = taken
        ? `is not offered by ${name}`
        : 'is to be packed inside, but is not installed. Run "npm install"';
      return this.#reach(module, one, taken && files.offered(taken, subpath, one.kind), problem);
    }
    const inside = isImported ? undefined : files.find(within(packageFolder(name), subpath));
    if (inside) this.#reach(module, one, inside, '');
    else module.outside.push({ ...one, name, builtin: false });
  }

  #reach(module: Module, one: Import, target: string | undefined, problem: string): void {
    const complain = (list: Finding[], text: string): unknown =>
      list.push({ ...module.at(one.node), message: `"${one.specifier}" ${text}.` });
    if (target === undefined) {
      if (!one.optional) complain(module.own ? this.#missing : this.warnings, problem);
      return;
    }
    module.reaches.push(target);
    if (/\.(?![cm]?js$|json$)\w+$/.test(target))
      complain(this.warnings, 'is not JavaScript or JSON, so it cannot be imported. Read it with Bundle.getEntry');
  }
}
