import { AsyncLocalStorage } from 'node:async_hooks';
import {
  type Bundle,
  BundleCollisionHook,
  type BundleContext,
  BundleEventHook,
  BundleInstallHook,
  IllegalStateException,
  type Properties,
  RegionDigraph,
  ResolverHookFactory,
  type ServiceName,
} from '../../../api';
import { KERNEL_REGION } from '../../../api/regions/names';
import type { Store } from '../storage';
import { VETO_KIND } from '../wires/resolver-hooks';
import { DigraphFacade } from './facade';
import { collides, hideBundleEvent, hidingHooks, resolverHook } from './hooks';
import { Model, type Moves } from './model';
import { SavedDigraph } from './saved-digraph';
import { SYSTEM_BUNDLE, Visibility } from './visibility';

/** What regions get beside the public hooks. */
export interface RegionHost {
  /** The system bundle's. */
  readonly context: BundleContext;
  readonly store: Pick<Store, 'documents' | 'transaction'>;
  /** Throws unless the caller may change regions. */
  authorize(): void;
  /** Runs the digraph's own work with no bundle on the call chain. */
  privileged<T>(code: () => T): T;
  isRunning(): boolean;
}

/** Locations that the system bundle is installing into a region. Each is struck off as it arrives. */
interface Claim {
  readonly region: string;
  readonly locations: Set<string>;
}

/** Before all others, so that they see a new bundle in its region. */
const FIRST = 2 ** 31 - 1;
const INERT = Object.freeze({});

/** A framework's own digraph: stored, told of each bundle that comes or goes, and enforced through hooks. */
export class Regions {
  readonly model: Model;
  readonly visibility: Visibility;
  readonly #observers = new Set<() => void>();
  /** A claim follows its own install across `await`, so installs may overlap. */
  readonly #claims = new AsyncLocalStorage<Claim>();
  /** Bundles that have passed the install hook, whose install may yet fail. */
  readonly #arriving: Bundle[] = [];
  readonly #installed: Set<number>;
  /** Installed, but in no region. */
  readonly #orphans = new Set<number>();
  #hiding: Disposable[] | undefined;
  #supposed: Visibility | undefined;

  constructor(private readonly host: RegionHost) {
    const saved = new SavedDigraph(host.store);
    this.model = new Model(saved.topology(), saved.members(), {
      save: (before, after, moves) => saved.save(before, after, moves),
      changed: (moves) => this.#changed(moves),
    });
    this.visibility = new Visibility(this.model);
    this.#installed = new Set(host.context.getBundles().map((bundle) => bundle.getBundleId()));
    this.#adoptOrphans();
    this.#register();
    this.#changed(new Map());
  }

  /** Where a bundle goes that `installer` installs without naming a region. */
  regionFor(installer: number): string | undefined {
    return this.model.defaultRegion ?? this.model.members.get(installer);
  }

  /** What `install` installs at these locations, as the system bundle, joins `region`. */
  claim<T>(region: string, locations: Iterable<string>, install: () => T): T {
    return this.#claims.run({ region, locations: new Set(locations) }, install);
  }

  /** Lets resolves and collision checks within a synchronous `preview` go by another digraph. */
  suppose<T>(visibility: Visibility, preview: () => T): T {
    const outer = this.#supposed;
    this.#supposed = visibility;
    try {
      return preview();
    } finally {
      this.#supposed = outer;
    }
  }

  /** The observer may be called within a transaction, so it only notes the change. */
  observe(observer: () => void): () => void {
    this.#observers.add(observer);
    return () => void this.#observers.delete(observer);
  }

  /** Also forgets the members that are not installed. */
  #adoptOrphans(): void {
    const { members, topology } = this.model;
    const home = members.get(SYSTEM_BUNDLE) ?? KERNEL_REGION;
    const moves = new Map<number, string | undefined>();
    for (const id of members.keys()) if (!this.#installed.has(id)) moves.set(id, undefined);
    for (const id of this.#installed) if (!members.has(id)) moves.set(id, home);
    if (moves.size > 0) this.model.change(topology.has(home) ? topology : topology.with(home), moves);
  }

  #register(): void {
    const { context, authorize, privileged } = this.host;
    const hook: BundleInstallHook & BundleEventHook & BundleCollisionHook & ResolverHookFactory = {
      install: (origin, candidate) => this.#admit(origin.getBundle().getBundleId(), candidate),
      event: ({ type, bundle }, contexts) => {
        if (this.#hiding) hideBundleEvent(this.visibility, bundle, contexts);
        if (type === 'UNINSTALLED') this.#dismiss(bundle);
      },
      filterCollisions: (operation, target, twins) => {
        const visibility = this.#supposed ?? this.visibility;
        const id = target.getBundleId();
        const region =
          operation === 'UPDATING' ? visibility.regionOf(id) : (this.#claimOf(id)?.region ?? this.regionFor(id));
        twins.retain((twin) => collides(visibility, region, twin));
      },
      begin: () => (this.#supposed || this.#hiding ? resolverHook(this.#supposed ?? this.visibility) : undefined),
    };
    const names = [BundleInstallHook, BundleEventHook, BundleCollisionHook, ResolverHookFactory];
    this.#registerHook(names, hook, { [VETO_KIND]: 'region' });
    const digraph = new DigraphFacade(this.model, {
      authorize,
      bundle: (id) => privileged(() => context.getBundle(id)),
      install: (region, location, input) =>
        this.claim(region, [location], () => context.installBundle(location, input)),
    });
    context.registerService(RegionDigraph, digraph, { 'service.description': 'Regions and their edges' });
  }

  /** Only the framework gets the hook itself: a bundle that called it could choose its own region. */
  #registerHook(names: readonly ServiceName[], hook: object, properties: Properties = {}): Disposable {
    const { context } = this.host;
    const registration = context.registerServiceFactory(
      names,
      { getService: (user) => (user.getBundleId() === SYSTEM_BUNDLE ? hook : INERT) },
      { ...properties, 'service.ranking': FIRST, 'service.description': 'Keeps regions apart' },
    );
    // Held, so that it is not made and released again for each lookup.
    context.getService(registration.getReference());
    return registration;
  }

  #claimOf(installer: number): Claim | undefined {
    const claim = this.#claims.getStore();
    return installer === SYSTEM_BUNDLE && claim?.locations.size ? claim : undefined;
  }

  /** It runs within the install's transaction, so the membership is stored with the bundle or not at all. */
  #admit(installer: number, bundle: Bundle): void {
    const id = bundle.getBundleId();
    const claim = this.#claimOf(installer);
    const region = claim?.locations.delete(bundle.getLocation()) ? claim.region : this.regionFor(installer);
    if (region !== undefined && !this.model.topology.has(region))
      throw new IllegalStateException(`Region "${region}" has been removed from its digraph.`);
    if (this.#arriving.push(bundle) === 1) queueMicrotask(() => this.#dismissRefused());
    this.#installed.add(id);
    this.model.change(this.model.topology, new Map([[id, region]]));
  }

  /** A transaction is synchronous, so by now each has been installed, refused by a later hook, or rolled back. */
  #dismissRefused(): void {
    const { context, privileged, isRunning } = this.host;
    const arrived = this.#arriving.splice(0);
    if (!isRunning()) return;
    privileged(() => {
      for (const bundle of arrived) if (context.getBundle(bundle.getLocation()) !== bundle) this.#dismiss(bundle);
    });
  }

  #dismiss(bundle: Bundle): void {
    this.#installed.delete(bundle.getBundleId());
    this.model.forget(bundle.getBundleId());
  }

  /** One region that holds every bundle hides nothing, and lookups and service events then pass no hook. */
  #changed(moves: Moves): void {
    for (const [id, region] of moves) {
      if (region === undefined && this.#installed.has(id)) this.#orphans.add(id);
      else this.#orphans.delete(id);
    }
    const isolating = this.model.topology.regions.size !== 1 || this.#orphans.size > 0;
    if (isolating !== (this.#hiding !== undefined)) this.host.privileged(() => this.#setHiding(isolating));
    for (const observer of this.#observers) observer();
  }

  #setHiding(on: boolean): void {
    const before = this.#hiding ?? [];
    const hooks: Disposable[] = [];
    this.#hiding = on ? hooks : undefined;
    for (const registration of before) registration[Symbol.dispose]();
    if (!on) return;
    this.visibility.forgetAll();
    for (const [name, hook] of hidingHooks(this.visibility)) hooks.push(this.#registerHook([name], hook));
  }
}
