import type { Bundle, BundleContext, BundleState } from './bundle';
import type { BundleEvent } from './events';
import { sealClass } from './seal';
import { Tracked } from './tracked';

/** `event` is absent for a bundle that was there at `open`, or still is at `close`. */
export interface BundleTrackerCustomizer<T> {
  /** Gives what to keep for the bundle, or nothing to leave it untracked. By default, the bundle. */
  addingBundle?(bundle: Bundle, event: BundleEvent | undefined): T | undefined;
  modifiedBundle?(bundle: Bundle, event: BundleEvent | undefined, tracked: T): void;
  removedBundle?(bundle: Bundle, event: BundleEvent | undefined, tracked: T): void;
}

/** Follows the bundles that are in some states (Core 701). */
export class BundleTracker<T = Bundle> implements Disposable {
  readonly #context: BundleContext;
  readonly #states: ReadonlySet<BundleState>;
  readonly #customizer: BundleTrackerCustomizer<T>;
  #open: { tracked: Tracked<Bundle, T, BundleEvent>; listener: Disposable } | undefined;

  constructor(context: BundleContext, states: readonly BundleState[], customizer: BundleTrackerCustomizer<T> = {}) {
    this.#context = context;
    this.#states = new Set(states);
    this.#customizer = customizer;
  }

  open(): this {
    if (this.#open) return this;
    const customizer = this.#customizer;
    const tracked = new Tracked<Bundle, T, BundleEvent>({
      add: (bundle, event) => (customizer.addingBundle ? customizer.addingBundle(bundle, event) : (bundle as T)),
      modify: (bundle, value, event) => customizer.modifiedBundle?.(bundle, event, value),
      remove: (bundle, value, event) => customizer.removedBundle?.(bundle, event, value),
    });
    const fits = (bundle: Bundle): boolean => this.#states.has(bundle.getState());
    const onEvent = (event: BundleEvent): void =>
      fits(event.bundle) ? tracked.track(event.bundle, event) : tracked.untrack(event.bundle, event);
    this.#open = { tracked, listener: this.#context.addBundleListener(onEvent, { synchronous: true }) };
    tracked.trackInitial(this.#context.getBundles().filter(fits));
    return this;
  }

  close(): void {
    const open = this.#open;
    this.#open = undefined;
    open?.listener[Symbol.dispose]();
    open?.tracked.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  getBundles(): Bundle[] {
    return [...this.getTracked().keys()];
  }

  getObject(bundle: Bundle): T | undefined {
    return this.#open?.tracked.values.get(bundle);
  }

  getTracked(): Map<Bundle, T> {
    return new Map(this.#open?.tracked.values);
  }

  remove(bundle: Bundle): void {
    this.#open?.tracked.untrack(bundle);
  }

  size(): number {
    return this.#open?.tracked.values.size ?? 0;
  }

  /** Rises with each change. It is -1 while the tracker is closed. */
  getTrackingCount(): number {
    return this.#open?.tracked.count ?? -1;
  }
}
sealClass(BundleTracker);
