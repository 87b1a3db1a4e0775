import { posix } from 'node:path';
import * as api from '../../../api';
import { BUILTINS, type BuiltinContext } from './builtins';
import type { CompileCache, ModuleNamespace, ModuleSpace } from './code-loader';
import { compile, type Format } from './compile/compile';
import type { Compiled } from './compile/compiled';
import { folderOf, parseJson, type RootFiles, within } from './files';
import { endow } from './globals';
import { EsModule } from './modules/es-module';
import { type ImportKind, type Module, type ModuleSite, namespaceAfterRun } from './modules/module';
import { commonJsModule, makeRequire, ValueModule } from './modules/value-module';
import { labelOf, type Place, resolve, rootsOf, search } from './resolve';
import { Sharing } from './sharing';
import { BUNDLE_SCHEME, ScriptMap, type SourceMapFile } from './stack-traces';
import { readVendored } from './builtins/vendored';

type Whereabouts = Pick<ModuleSite, 'label' | 'url' | 'filename' | 'resolve'>;

const API = harden({ ...api });
const NOT_JAVASCRIPT = /\.([cm]?tsx?|jsx|node|wasm|css|class)$/;

const urlOf = (label: string): string => BUNDLE_SCHEME + label.replace(/[^\w@./~-]+/gu, encodeURIComponent);

function sourceMapOf(place: Place, mapUrl: string): SourceMapFile {
  const inline = /^data:[^,]*;base64,/.exec(mapUrl)?.[0];
  const path = inline ? place.path : (within('', folderOf(place.path) + mapUrl) ?? '');
  const read = (): string =>
    inline ? Buffer.from(mapUrl.slice(inline.length), 'base64').toString() : place.files.text(path);
  return { folder: posix.join(place.files.label, folderOf(path)), read };
}

/** One bundle's compartment, with the modules that it has loaded. */
export class Realm implements BuiltinContext {
  readonly #compartment = new Compartment({ __options__: true, transforms: [(source) => this.#named(source)] });
  readonly tag: string;
  /** The name of the module that is being evaluated. */
  #script: string | undefined;
  readonly #files = new Map<RootFiles, Map<string, Module>>();
  readonly #provided = new Map<string, Module>();
  readonly #sharing: Sharing;
  readonly globals: Readonly<Record<string, unknown>>;

  constructor(
    readonly space: ModuleSpace,
    private readonly realmOf: (space: ModuleSpace) => Realm,
    private readonly cache: CompileCache | undefined,
  ) {
    this.tag = space.guard.open();
    this.#sharing = new Sharing(space.guard, this.tag);
    this.globals = endow(this.#compartment.globalThis, this);
  }

  loadEntry(entry: string): ModuleNamespace {
    const path = within('', entry.trim());
    const place = search(this.space, (files) => files.find(path) ?? files.file(path?.replaceAll('.', '/')));
    if (place) return namespaceAfterRun(this.#moduleAt(place));
    throw new api.ModuleNotFoundException(`${labelOf(this.#root())} has no file ${entry}.`, {
      remedy:
        'Give Bundle-Activator the path of a JavaScript module in the bundle, and check that the file was packed.',
    });
  }

  loadModule(specifier: string): ModuleNamespace {
    const module = this.#resolve(this.#root(), specifier, 'import');
    // Whoever may load this bundle's modules must not get its doPrivileged with them.
    if (module === this.#provided.get('mortise')) return API;
    if (module === this.#provided.get('node:module'))
      throw new api.ModuleNotFoundException(`${specifier} can be imported only by the bundle's own code.`);
    return namespaceAfterRun(module);
  }

  builtin(name: string): unknown {
    return this.#builtin(name).required();
  }

  vendored(name: string): unknown {
    return this.#vendored(name).required();
  }

  requireFrom(path: string): unknown {
    const from = { ...this.#root(), path: within('', path) ?? '' };
    return makeRequire({ resolve: (specifier, kind) => this.#resolve(from, specifier, kind) });
  }

  #root(): Place {
    const [files] = rootsOf(this.space);
    if (!files) throw new api.ModuleNotFoundException(`${this.space.revision.symbolicName} has no modules.`);
    return { space: this.space, files, path: '' };
  }

  #resolve(from: Place, specifier: string, kind: ImportKind): Module {
    // `new URL('./other.js', import.meta.url)` names a file of the same bundle.
    const own = `${urlOf(from.files.label)}/`;
    const target = resolve(
      from,
      specifier.startsWith(own) ? decodeURIComponent(specifier.slice(own.length - 1)) : specifier,
      kind,
    );
    if ('builtin' in target) return this.#builtin(target.builtin);
    if ('empty' in target) return ValueModule.of(specifier, () => ({}));
    const exporter = this.realmOf(target.space);
    const module = exporter.#moduleAt(target);
    if (exporter === this) return module;
    this.space.guard.uses(exporter.space.revision);
    return exporter.#sharing.export(module, this.space.revision);
  }

  /** The engine takes a script's last name, so `eval` cannot give its code another bundle's. */
  #named(source: string): string {
    const script = this.#script ?? 'eval';
    this.#script = undefined;
    return `${source}\n//# sourceURL=${script}#${this.tag}`;
  }

  #api(): object {
    const { guard } = this.space;
    return harden({
      ...API,
      checkPermission: (permission: api.Permission) => guard.check(permission),
      doPrivileged: (action: () => unknown) => guard.privileged(() => action()),
    });
  }

  #builtin(name: string): Module {
    if (name === 'mortise') return once(this.#provided, name, () => ValueModule.of(name, () => this.#api()));
    return once(this.#provided, `node:${name}`, (label) =>
      ValueModule.of(`the sandbox's ${label}`, () => BUILTINS[name]?.(this)),
    );
  }

  #vendored(name: string): Module {
    return once(this.#provided, name, () => {
      const label = `node:${name}`;
      const site = { label, url: label, filename: label, resolve: (other: string) => this.#vendored(other) };
      return this.#compiled(site, readVendored(name), 'commonjs');
    });
  }

  #moduleAt(place: Place): Module {
    const modules = once(this.#files, place.files, () => new Map<string, Module>());
    return once(modules, place.path, () => this.#read(place));
  }

  #read(place: Place): Module {
    const { files, path } = place;
    const label = labelOf(place);
    if (path.endsWith('.json')) return ValueModule.of(label, () => parseJson(files.text(path), label));
    if (NOT_JAVASCRIPT.test(path)) {
      throw new api.ModuleNotFoundException(`${label} is not JavaScript or JSON.`, {
        remedy: 'Compile it to JavaScript before packing the bundle, or read it with Bundle.getEntry.',
      });
    }
    this.space.guard.admit(files.root.revision);
    const site = {
      label,
      url: urlOf(label),
      filename: `/${path}`,
      resolve: (specifier: string, kind: ImportKind) => this.#resolve(place, specifier, kind),
    };
    return this.#compiled(site, files.text(path), files.formatOf(path), place);
  }

  #compiled(where: Whereabouts, text: string, format: Format, place?: Place): Module {
    const bundleId = place?.files.root.revision.bundleId;
    const compiled = compile({ text, format, label: where.label, bundleId }, this.cache);
    const { shifts, sourceMapUrl } = compiled;
    const map = place && new ScriptMap(where.url, shifts, sourceMapUrl ? sourceMapOf(place, sourceMapUrl) : undefined);
    const evaluate = ({ code, sloppy }: Compiled): unknown => {
      this.#script = map?.url ?? where.url;
      return this.#compartment.evaluate(code, {
        // Old CommonJS assigns to variables that it never declared.
        sloppyGlobalsMode: sloppy,
        // A direct `eval` acts as an indirect one, inside the compartment.
        __rejectSomeDirectEvalExpressions__: false,
      });
    };
    const sharing = this.#sharing;
    const site: ModuleSite = {
      ...where,
      evaluate,
      hooks: place ? sharing.hooks : sharing.builtInHooks,
      initialize: (body) => sharing.load(module, body),
    };
    const module = compiled.linkage ? new EsModule(site, compiled, compiled.linkage) : commonJsModule(site, compiled);
    return module;
  }
}

function once<K, V>(map: Pick<Map<K, V>, 'get'> & { set(key: K, value: V): unknown }, key: K, make: (key: K) => V): V {
  const value = map.get(key) ?? make(key);
  map.set(key, value);
  return value;
}

/** A realm lasts as long as its space, and no longer. Call this only after the lockdown. */
export function createRealms(cache: CompileCache | undefined): (space: ModuleSpace) => Realm {
  const realms = new WeakMap<ModuleSpace, Realm>();
  const realmOf = (space: ModuleSpace): Realm => once(realms, space, () => new Realm(space, realmOf, cache));
  return realmOf;
}
