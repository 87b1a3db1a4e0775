import type { Bundle, BundleActivator, BundleContext, BundleState } from '../../../api';
import type { BundleContent, BundleForm } from '../content/artifact';
import type { HeaderMap } from '../module/headers';
import { labelOf, type Revision } from '../module/revision';
import type { Scope } from '../scope';
import type { Credentials } from '../security/credentials';
import type { BundleSettings } from '../storage';
import { Lock } from './lock';

export const NO_CONTENT: BundleContent = { paths: () => [], has: () => false, read: () => undefined };

/** One run of a bundle, from STARTING until it has stopped. */
export interface Activation {
  readonly record: BundleRecord;
  readonly context: BundleContext;
  /** Its timers. The context is valid until this closes. */
  readonly scope: Scope;
  /** Set while the activator waits for the bundle's first use. */
  lazy: boolean;
  activator?: BundleActivator;
  /** Gives up on the activator call that is in progress. */
  abandon?: (reason: Error) => void;
}

/** A revision with its content. */
export class Generation {
  #content: WeakRef<BundleContent> | undefined;
  #pinned: BundleContent | undefined;
  /** The headers in the default locale, and the host and fragments whose files they came from. */
  localized: { readonly headers: HeaderMap; readonly parts: readonly WeakRef<Revision>[] } | undefined;

  constructor(
    readonly record: BundleRecord,
    readonly revision: Revision,
    readonly form: BundleForm,
    /** Whether it holds Java classes rather than modules. */
    readonly java: boolean,
    readonly credentials: Credentials,
    private readonly open: () => BundleContent,
  ) {}

  /** Held weakly, so that hundreds of JARs do not stay in memory. */
  get content(): BundleContent {
    const content = this.#pinned ?? this.#content?.deref() ?? this.open();
    this.#content = new WeakRef(content);
    return content;
  }

  /** Keeps the content in memory while the store does not have it. */
  pin(content: BundleContent): void {
    this.#pinned = content;
  }

  /** A `reference:` bundle whose file has gone must still be removable. It then has no content. */
  pinIfReadable(): void {
    try {
      this.#pinned = this.content;
    } catch {
      this.#pinned = NO_CONTENT;
    }
  }

  unpin(): void {
    this.#content = this.#pinned && new WeakRef(this.#pinned);
    this.#pinned = undefined;
  }
}

/** The kernel's own side of a bundle. Bundles get only its `bundle`. */
export class BundleRecord {
  readonly bundle: Bundle;
  /** Serialises its state changes. */
  readonly lock = new Lock();
  /** Set by the table, right after construction. */
  generation!: Generation;
  state: BundleState = 'INSTALLED';
  activation: Activation | undefined;
  /** Whether and how it should run now. Unlike `settings.autostart`, it follows transient starts and stops. */
  wanted: 'eager' | 'declared' | undefined;
  /** Settles when the refresh that has stopped it lets it run again. */
  suspension: Promise<void> | undefined;
  /** Why it last failed to start. */
  failure: unknown;

  constructor(
    readonly id: number,
    readonly location: string,
    public settings: BundleSettings,
    public lastModified: number,
    createBundle: (record: BundleRecord) => Bundle,
  ) {
    this.bundle = createBundle(this);
  }

  get revision(): Revision {
    return this.generation.revision;
  }

  get isSystem(): boolean {
    return this.id === 0;
  }

  /** `com.acme.greeter 1.2.0` */
  get label(): string {
    return labelOf(this.revision);
  }
}
