import { AsyncLocalStorage } from 'node:async_hooks';
import type { Hold } from './lifecycle/lock';
import type { BundleRecord, Generation } from './lifecycle/record';
import type { Scope } from './scope';
import { startingChain } from './security/code-stack';
import { MAX_TURN_DEPTH, type Turn } from './turn';

/** Who must all have a permission, the outermost first. A revision answers for its code also after an update. */
export type Chain = readonly Generation[];

/** On whose behalf the present code runs. It follows `await`, timers and callbacks. */
export interface Frame {
  readonly bundle: BundleRecord;
  /** The activation that was current on entry. It is closed once that one has ended. */
  readonly scope: Scope | undefined;
  /** The state changes that wait for this code, and which it therefore cannot wait for. */
  readonly holds: readonly Hold[];
  /** Lazy activations that loading code here has set off. */
  readonly triggered?: Promise<void>[];
  readonly chain: Chain;
  readonly turn: Turn;
}

/** The frame that code goes on in after an `await`, in place of the one that the async context has kept. */
export interface Resumption {
  readonly kept: Frame;
  readonly frame: Frame;
}

const NONE: readonly never[] = [];

export function joined(chain: Chain, party: Generation): Chain {
  return party.record.isSystem || chain.includes(party) ? chain : [...chain, party];
}

/** Every call from the kernel into a bundle, and from one bundle into another's service, passes through here. */
export class Calls {
  readonly #frames = new AsyncLocalStorage<Frame | undefined>();
  #serial = 0;
  #resumed: Resumption | undefined;

  constructor(
    private readonly onError: (bundle: BundleRecord, error: unknown) => void,
    private readonly onRunning: (turn: Turn | undefined) => void = () => undefined,
  ) {}

  /** Nothing while the framework or its embedder acts for itself. */
  get current(): Frame | undefined {
    const kept = this.#frames.getStore();
    return kept && kept === this.#resumed?.kept ? this.#resumed.frame : kept;
  }

  get chain(): Chain {
    return this.current?.chain ?? NONE;
  }

  /** The holds of the present code that have not ended. */
  get holds(): Hold[] {
    return this.current?.holds.filter((hold) => hold.active) ?? [];
  }

  /** Runs code with the bundle alone on the call chain. */
  enter<T>(bundle: BundleRecord, code: () => T, waiting: Partial<Pick<Frame, 'holds' | 'triggered'>> = {}): T {
    const frame = this.#frameOf(bundle, joined(NONE, bundle.generation), waiting);
    return this.#run(frame, () => startingChain(code));
  }

  /** Runs code of `callee` for `caller`. Both join the call chain. */
  call<T>(caller: Generation, callee: Generation, code: () => T): T {
    const outer = this.current;
    const chain = joined(joined(outer?.chain ?? NONE, caller), callee);
    const { record } = callee.record.isSystem ? caller : callee;
    const stays = outer && (outer.bundle === record || callee.record.isSystem);
    if (stays) return chain === outer.chain ? code() : this.#run({ ...outer, chain }, code);
    return this.#run(this.#frameOf(record, chain, outer ?? {}), code);
  }

  /** Adds a chain that was captured earlier to the present one. */
  within<T>(earlier: Chain, code: () => T): T {
    const outer = this.current;
    const [first] = earlier;
    if (!first) return code();
    const frame = outer ?? this.#frameOf(first.record, NONE, {});
    return this.#run({ ...frame, chain: frame.chain.reduce(joined, earlier) }, code);
  }

  /** Starts the call chain anew with `owner`. All else about the present call stays. */
  privileged<T>(owner: Generation, code: () => T): T {
    const chain = joined(NONE, owner);
    const outer = this.current;
    return this.#run(outer ? { ...outer, chain } : this.#frameOf(owner.record, chain, {}), () => startingChain(code));
  }

  /** Runs a listener or the like. What it throws or rejects with is reported, and goes no further. */
  contain(bundle: BundleRecord, code: () => unknown, onError = this.onError): void {
    this.enter(bundle, () => catching(code, (error) => onError(bundle, error)));
  }

  /** Runs a timer's callback, contained, for whoever set the timer. No state change waits for it. */
  callBack(owner: Generation, code: () => unknown): void {
    const frame = this.current ?? this.#frameOf(owner.record, NONE, {});
    this.#run({ ...frame, chain: joined(frame.chain, owner), holds: NONE, triggered: undefined }, () =>
      catching(code, (error) => this.onError(owner.record, error)),
    );
  }

  /** What it takes to go on later with the given chain, unless the async context has that one already. */
  suspend(chain: Chain): Resumption | undefined {
    const kept = this.#frames.getStore();
    return kept && kept.chain !== chain ? { kept, frame: { ...kept, chain } } : undefined;
  }

  /** It holds for one promise job. */
  resume(resumption: Resumption | undefined): void {
    this.#resumed = resumption;
  }

  /** Runs the framework's own work, which no caller waits on or answers for. */
  detached<T>(code: () => T): T {
    return this.#run(undefined, () => startingChain(code));
  }

  #frameOf(
    bundle: BundleRecord,
    chain: Chain,
    { holds = NONE, triggered }: Partial<Pick<Frame, 'holds' | 'triggered'>>,
  ): Frame {
    const last = this.current?.turn;
    // Bundles that call each other for ever, across `await`, must not make the path grow.
    const outer = last?.depth === MAX_TURN_DEPTH ? last.outer : last;
    const turn = {
      bundleId: bundle.id,
      serial: (this.#serial = (this.#serial + 1) | 0),
      depth: (outer?.depth ?? 0) + 1,
      outer,
    };
    return { bundle, scope: bundle.activation?.scope, holds, triggered, chain, turn };
  }

  #run<T>(frame: Frame | undefined, code: () => T): T {
    const outer = this.current;
    this.onRunning(frame?.turn);
    try {
      return frame === outer ? code() : this.#frames.run(frame, code);
    } finally {
      this.onRunning(outer?.turn);
    }
  }
}

function catching(code: () => unknown, onError: (error: unknown) => void): void {
  try {
    const result = code();
    if (result instanceof Promise) result.catch(onError);
  } catch (error) {
    onError(error);
  }
}
