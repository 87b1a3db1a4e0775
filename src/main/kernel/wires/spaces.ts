import { IllegalStateException, ModuleNotFoundException } from '../../../api';
import type { Kernel } from '../kernel';
import type { BundleRecord } from '../lifecycle/record';
import { nameFits } from '../module/matching';
import { type PackageSource, packageSources } from '../module/package-space';
import { labelOf, type Revision } from '../module/revision';
import type { CodeLoader, ModuleNamespace, ModuleSpace } from '../sandbox/code-loader';
import { Scope } from '../scope';
import { guardOf } from '../security/guard';

interface Entry {
  readonly space: ModuleSpace;
  /** Owns the timers of a library that no started bundle has asked for. */
  readonly scope: Scope;
}

/** Gives the sandbox its view of each resolved bundle, for as long as the bundle stays resolved. */
export class Spaces {
  readonly #entries = new Map<Revision, Entry>();

  constructor(private readonly kernel: Kernel) {}

  get size(): number {
    return this.#entries.size;
  }

  /** What stands for one wiring of the revision. It is another object after a refresh. */
  of(revision: Revision): ModuleSpace {
    let entry = this.#entries.get(revision);
    if (!entry) this.#entries.set(revision, (entry = this.#create(revision)));
    return entry.space;
  }

  isLive(space: ModuleSpace): boolean {
    return this.#entries.get(space.revision)?.space === space;
  }

  release(revision: Revision): void {
    const entry = this.#entries.get(revision);
    this.#entries.delete(revision);
    entry?.scope.close();
  }

  /** Loads code as the bundle, and waits for the lazy bundles that this sets off. */
  async load(
    record: BundleRecord,
    load: (loader: CodeLoader, space: ModuleSpace) => Promise<ModuleNamespace>,
  ): Promise<ModuleNamespace> {
    const { calls, session } = this.kernel;
    const triggered: Promise<void>[] = [];
    const module = await calls.enter(record, () => load(session.loader, this.of(record.revision)), {
      holds: calls.holds,
      triggered,
    });
    await Promise.all(triggered);
    return module;
  }

  /** `Bundle.loadModule`: resolves the bundle first, if need be. */
  async loadModule(record: BundleRecord, specifier: string): Promise<ModuleNamespace> {
    const { table, container, events } = this.kernel;
    table.assertInstalled(record);
    if (record.revision.isFragment) {
      throw new ModuleNotFoundException(`${record.label} is a fragment, which loads no modules.`, {
        remedy: 'Load the module through its host.',
      });
    }
    try {
      container.ensureResolved(record);
    } catch (cause) {
      events.error(record, cause);
      throw new ModuleNotFoundException(`${specifier} cannot be loaded, since ${record.label} does not resolve.`, {
        cause,
      });
    }
    return this.load(record, (loader, space) => loader.loadModule(space, specifier));
  }

  /** As `packageSources`, after trying a dynamic import of a package that has none. */
  sources(revision: Revision, name: string, dynamic: boolean): { imported: boolean; sources: PackageSource[] } {
    const { container } = this.kernel;
    const found = packageSources(container.wirings, revision, name);
    if (!dynamic || found.sources.length > 0 || !this.#importsDynamically(revision, name)) return found;
    container.importDynamically(revision, name);
    return packageSources(container.wirings, revision, name);
  }

  /** The revision and its attached fragments. */
  withFragments(revision: Revision): Revision[] {
    return [revision, ...(this.kernel.container.wirings.get(revision)?.fragments ?? [])];
  }

  #importsDynamically(revision: Revision, packageName: string): boolean {
    return this.withFragments(revision).some(({ requirements }) =>
      requirements.some(({ resolution, name }) => resolution === 'dynamic' && nameFits(name ?? '', packageName)),
    );
  }

  #create(revision: Revision): Entry {
    const { table, starter, events, host } = this.kernel;
    const generation = table.generationOf(revision);
    const { record } = generation;
    const scope = new Scope((error) => events.error(record, error));
    const assertLive = (): void => {
      if (!scope.closed) return;
      throw new IllegalStateException(
        `This code of ${labelOf(revision)} is from before a refresh, and can load no more.`,
      );
    };
    const space: ModuleSpace = {
      revision,
      guard: guardOf(this.kernel, generation),
      roots: () => {
        assertLive();
        return this.withFragments(revision).map((part) => table.generationOf(part));
      },
      findPackage: (name, dynamic) => {
        assertLive();
        const { sources } = this.sources(revision, name, dynamic);
        return sources.map(({ provider, capability }) => ({ space: this.of(provider), capability }));
      },
      noteUse: (packageName) => void (record.revision === revision && starter.noteUse(record, packageName)),
      own: (release) => ownBy([scope, this.#workingFor(record, revision)], release),
      log: (level, message) => host.console(record, level, message),
    };
    return { space, scope };
  }

  /**
   * The activation that a new timer belongs to. A bundle with an activator works for itself; a library works
   * for its caller. Code that goes on after its bundle's stop still has that closed scope, and so gets no timer.
   */
  #workingFor(record: BundleRecord, revision: Revision): Scope | undefined {
    const frame = this.kernel.calls.current;
    if (frame?.bundle === record && frame.scope) return frame.scope;
    return record.revision === revision && record.activation?.activator ? record.activation.scope : frame?.scope;
  }
}

/** Releases once, when the first of the scopes closes. */
function ownBy(scopes: readonly (Scope | undefined)[], release: () => void): () => void {
  if (scopes.some((scope) => scope?.closed)) {
    release();
    return () => undefined;
  }
  const disown = (): void => holds.forEach((giveUp) => giveUp?.());
  const holds = scopes.map((scope) =>
    scope?.own(() => {
      disown();
      release();
    }),
  );
  return disown;
}
