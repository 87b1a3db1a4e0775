// The manifest: what the author wrote, and what follows from the code.
import { contentOf, PACKAGE_JSON } from '../kernel/content/entries';
import { npmHeaders } from '../kernel/content/npm-headers';
import { type Clause, quote } from '../kernel/module/clauses';
import { HeaderMap } from '../kernel/module/headers';
import { folderOf, within } from '../kernel/sandbox/files';
import type { Contents } from './contents';
import { buildError, type Finding } from './findings';
import type { Module } from './link';
import { clausesOf, type Json, packageFolder, type Project, recordOf, SCRIPT } from './project';

/** A clause about one package. */
export interface PackageClause extends Pick<Clause, 'attributes' | 'directives' | 'types'> {
  readonly name: string;
}

export interface Export extends PackageClause {
  /** The modules that importers can load. */
  readonly places: readonly string[];
}

const packagesOf = (headers: HeaderMap, header: string): PackageClause[] =>
  clausesOf(headers, header).flatMap((clause) => clause.paths.map((name) => ({ ...clause, name })));

const directed = <C extends PackageClause>(clause: C, directives: Record<string, string>): C => ({
  ...clause,
  directives: { ...clause.directives, ...directives },
});

export function clauseText({ name, attributes, directives, types }: PackageClause): string {
  return [
    name,
    ...Object.entries(attributes).map(([key, value]) => `${key}${types[key] ? `:${types[key]}` : ''}=${quote(value)}`),
    ...Object.entries(directives).map(([key, value]) => `${key}:=${quote(value)}`),
  ].join(';');
}

const translate = (json: Json): HeaderMap => npmHeaders(Buffer.from(JSON.stringify(json)), contentOf(new Map()));

/** The package.json of the JAR, whose paths lead to the compiled files. */
export function packedJson(project: Project): Json {
  const move = (value: unknown): unknown => {
    if (typeof value === 'string') return project.placeOfWritten(value);
    if (Array.isArray(value)) return value.map(move);
    return value && Object.fromEntries(Object.entries(recordOf(value)).map(([key, inner]) => [key, move(inner)]));
  };
  const { main, module, exports, imports } = project.json;
  return { ...project.json, ...recordOf(move({ main, module, exports, imports })) };
}

const targetsIn = (value: unknown): string[] =>
  typeof value === 'string' ? [value] : Object.values(value ?? {}).flatMap(targetsIn);

export class HeaderWriter {
  readonly activator: string | undefined;
  readonly exports: readonly Export[];
  readonly #base: HeaderMap;

  constructor(
    private readonly project: Project,
    private readonly contents: Contents,
    private readonly warnings: Finding[],
  ) {
    const { manifest, json, written } = project;
    this.#base = manifest?.main ?? translate(json);
    this.activator = this.#findActivator();
    const asked = packagesOf(written, 'Export-Package').map(({ name }) => name);
    this.exports = packagesOf(this.#base, 'Export-Package')
      .map((clause) => this.#export(clause))
      // A package.json stands for an export of its name, but a bundle with no main module has nothing to offer.
      .filter(({ name, places }) => places.length > 0 || asked.includes(name));
    for (const { name, places } of this.exports) {
      if (places.length > 0 || contents.paths().some((place) => place.startsWith(packageFolder(name)))) continue;
      this.#warn(
        `${name} is exported, but has no module. Add ${packageFolder(name)}index.ts, or a module:= directive.`,
      );
    }
  }

  /** The author's own clauses, then one for each other package that the code imports. */
  imports(modules: readonly Module[]): PackageClause[] {
    const { written, json } = this.project;
    const { dependencies, peerDependencies, optionalDependencies, peerDependenciesMeta } = json;
    const ranges = { name: '_', dependencies, peerDependencies, optionalDependencies, peerDependenciesMeta };
    const declared = packagesOf(translate(ranges), 'Import-Package');
    const asked = packagesOf(written, 'Import-Package').filter(({ name }) => name !== '*');
    const clauses = asked.map((clause) => {
      const derived = clause.attributes.version ? undefined : declared.find(({ name }) => name === clause.name);
      return { ...clause, directives: { ...derived?.directives, ...clause.directives } };
    });
    const uses = modules.flatMap((module) =>
      module.outside.filter(({ builtin }) => !builtin).map((use) => ({ ...use, module })),
    );
    for (const [key, all] of [...Map.groupBy(uses, ({ name }) => name)].sort(([a], [b]) => (a < b ? -1 : 1))) {
      const isFor = ({ name, directives }: PackageClause): boolean => (directives.alias ?? name) === key;
      const known = declared.find(isFor);
      if (clauses.some(isFor) || (!known && this.#isDynamic(key))) continue;
      const clause = known ?? { name: key, attributes: {}, directives: {}, types: {} };
      clauses.push(all.every(({ optional }) => optional) ? directed(clause, { resolution: 'optional' }) : clause);
      const message = `Any version of ${key} is imported. Give it a range, in "dependencies" or in Import-Package.`;
      if (!known && all[0]) this.warnings.push({ ...all[0].module.at(all[0].node), message });
    }
    return clauses;
  }

  headers(modules: ReadonlyMap<string, Module>, imports: readonly PackageClause[]): HeaderMap {
    const exports = this.exports.map((clause) => {
      const uses = clause.directives.uses ?? this.#usesOf(clause, modules, imports).join(',');
      return uses ? directed(clause, { uses }) : clause;
    });
    const all = new HeaderMap([
      ['Manifest-Version', '1.0'],
      ['Bundle-ManifestVersion', this.#base.get('Bundle-SymbolicName') ? '2' : ''],
      ...this.#base,
      ['Bundle-Activator', this.activator ?? ''],
      ['Export-Package', exports.map(clauseText).join(',')],
      ['Import-Package', imports.map(clauseText).join(',')],
    ]);
    return new HeaderMap([...all].filter(([, value]) => value.trim() !== ''));
  }

  #findActivator(): string | undefined {
    const written = this.#base.get('Bundle-Activator')?.trim();
    if (!written) return undefined;
    const { files } = this.contents;
    const path = within('', this.project.placeOfWritten(written));
    const place = files.find(path) ?? files.file(path?.replaceAll('.', '/'));
    if (place) return place;
    const message = `Bundle-Activator names ${written}, which is no JavaScript or TypeScript file of the bundle.`;
    throw buildError(this.project.folder, [{ file: this.project.headerFile, message }]);
  }

  #export(written: PackageClause): Export {
    const { contents, project } = this;
    const { module } = written.directives;
    const clause = module === undefined ? written : directed(written, { module: project.placeOfWritten(module) });
    const scope = contents.files.packageAt('');
    const offered =
      scope?.json.name === clause.name
        ? [contents.files.offered(scope, '', 'import'), ...this.#matching(scope.json.exports)]
        : [];
    const places = [
      module === undefined ? undefined : contents.files.find(within('', clause.directives.module ?? '')),
      ...offered,
      ...contents.paths().filter((place) => folderOf(place) === packageFolder(clause.name) && SCRIPT.test(place)),
    ];
    return { ...clause, places: places.filter((place) => place !== undefined) };
  }

  /** The files that the `exports` of package.json lead to. */
  #matching(exports: unknown): string[] {
    const patterns = targetsIn(exports).map((target) => target.replace(/^\.\//, '').split('*'));
    const fits = (place: string): boolean =>
      patterns.some(([start = '', end]) =>
        end === undefined ? place === start : place.startsWith(start) && place.endsWith(end),
      );
    return this.contents.paths().filter((place) => place !== PACKAGE_JSON && fits(place));
  }

  #isDynamic(name: string): boolean {
    return packagesOf(this.#base, 'DynamicImport-Package').some((clause) =>
      clause.name.endsWith('*') ? name.startsWith(clause.name.slice(0, -1)) : name === clause.name,
    );
  }

  /** The packages that an export's modules lead to. npm's `dependencies` are private, unless exported again. */
  #usesOf(clause: Export, modules: ReadonlyMap<string, Module>, imports: readonly PackageClause[]): string[] {
    const { dependencies, optionalDependencies } = this.project.json;
    const isPrivate = (name: string): boolean =>
      [dependencies, optionalDependencies].some((table) => name in recordOf(table));
    const used = new Set<string>();
    const places = new Set(clause.places);
    for (const place of places) {
      const { reaches = [], outside = [] } = modules.get(place) ?? {};
      for (const target of reaches) places.add(target);
      for (const { name, reexports, builtin } of outside)
        if (!builtin && (reexports || !isPrivate(name))) used.add(name);
    }
    const others = this.exports.filter(
      (other) => other.name !== clause.name && other.places.some((place) => places.has(place)),
    );
    const wired = imports.filter(({ name, directives }) => used.has(directives.alias ?? name));
    return [...new Set([...others, ...wired].map(({ name }) => name))].sort();
  }

  #warn(message: string): void {
    this.warnings.push({ file: this.project.headerFile, message });
  }
}
