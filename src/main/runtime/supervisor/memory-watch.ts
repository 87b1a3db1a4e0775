// Finds out who holds the memory before the limit is reached. Whoever runs at that moment may have taken the last byte only.
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { Turn } from '../../kernel/turn';
import type { Kernel } from '../../kernel/kernel';
import { HeapSamples } from './heap-samples';

/** As parts of the limit: where the close watch begins, where the heap counts as full, and what a culprit must hold. */
const [CLOSE, FULL, GUILTY] = [0.4, 0.8, 0.2];
const LOOK_MS = 2;
/** Reading the clock costs a good part of a service call. */
const SWITCHES_PER_CLOCK = 16;

export interface Exhaustion {
  /** Who allocated most, then who else had a part. */
  readonly suspects: readonly number[];
  readonly deed: string;
}

let collect: ((options?: { type: 'minor' }) => void) | undefined;

function collectGarbage(options?: { type: 'minor' }): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as NonNullable<typeof collect>;
  }
  if (options) collect(options);
  else collect();
  // This one waits for the first to have freed its array buffers.
  collect({ type: 'minor' });
}

/** Bytes by bundle, with the others that were on the call chain when it allocated them. */
class Ledger {
  readonly #accounts = new Map<number, { bytes: number; callers: Map<number, number> }>();

  charge([id, ...callers]: readonly number[], bytes: number): void {
    if (!id) return;
    const account = this.#accounts.get(id) ?? { bytes: 0, callers: new Map<number, number>() };
    this.#accounts.set(id, account);
    account.bytes += bytes;
    for (const caller of new Set(callers)) account.callers.set(caller, (account.callers.get(caller) ?? 0) + bytes);
  }

  /** The largest account if it has `least`, with those who called it for, or themselves have, half as much. */
  largest(least: number): { suspects: number[]; bytes: number } | undefined {
    const [first, ...rest] = [...this.#accounts].sort(([, a], [, b]) => b.bytes - a.bytes);
    if (!first || first[1].bytes < least) return undefined;
    const [id, { bytes, callers }] = first;
    const others = [...callers, ...rest.map(([other, account]) => [other, account.bytes] as const)];
    const close = others.filter(([other, share]) => other !== 0 && share * 2 >= bytes).map(([other]) => other);
    return { suspects: [...new Set([id, ...close])], bytes };
  }
}

const idsOf = (turn: Turn | undefined): number[] => (turn ? [turn.bundleId, ...idsOf(turn.outer)] : []);
const megabytes = (bytes: number): number => Math.round(bytes / 2 ** 20);

/** Runs in the runtime's thread. The heap and array buffers each have the limit. */
export class MemoryWatch {
  #running: Turn | undefined;
  #switches = 0;
  #lastLook = 0;
  #samples: HeapSamples | undefined;
  /** Only while array buffers are watched closely. */
  #buffers: Ledger | undefined;
  #external = 0;
  /** A full collection takes long, so the next waits until this much is in use. */
  #heapAlarm = 0;
  #bufferAlarm = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly limit: number,
    /** Is told whether the heap is so full that running out of it says nothing about who runs. */
    private readonly onTight: (tight: boolean) => void,
    private readonly onExhausted: (exhaustion: Exhaustion) => void,
  ) {}

  switchTo(turn: Turn | undefined): void {
    const due = turn === undefined || ++this.#switches % SWITCHES_PER_CLOCK === 0;
    if (this.#buffers || (due && performance.now() - this.#lastLook >= LOOK_MS)) this.#look();
    this.#running = turn;
  }

  #look(): void {
    const { used_heap_size: heap, external_memory: external } = getHeapStatistics();
    this.#watchHeap(heap);
    this.#watchBuffers(external);
    this.#lastLook = performance.now();
  }

  #watchHeap(used: number): void {
    const { limit } = this;
    if (used < Math.max(this.#heapAlarm, limit * (this.#samples ? FULL : CLOSE))) {
      if (this.#samples && used < (limit * CLOSE) / 2) this.#relax();
      return;
    }
    collectGarbage();
    const alive = getHeapStatistics().used_heap_size;
    this.#heapAlarm = alive + limit / 10;
    this.onTight(alive >= limit * FULL);
    if (alive >= limit * CLOSE) this.#samples ??= new HeapSamples(Math.round(limit / 2048));
    if (alive >= limit * FULL) this.#accuse(this.#heapLedger(), 'heap');
  }

  #relax(): void {
    this.#samples?.stop();
    this.#samples = undefined;
    this.#heapAlarm = 0;
    this.onTight(false);
  }

  /** A library allocates for the bundle that called it, which is also the one that can be stopped. */
  #heapLedger(): Ledger {
    const ledger = new Ledger();
    for (const { tags, bytes } of this.#samples?.read() ?? []) {
      const records = tags.flatMap((tag) => this.kernel.security.code.byTag(tag)?.record ?? []);
      const active = records.filter(({ revision }) => revision.headers.get('Bundle-Activator'));
      ledger.charge(
        active.map(({ id }) => id),
        bytes,
      );
    }
    return ledger;
  }

  /** Array buffers are not sampled. Each turn is charged with what it adds, less what is garbage at its end. */
  #watchBuffers(seen: number): void {
    const { limit } = this;
    let external = seen;
    if (seen < limit * CLOSE) this.#buffers = undefined;
    else if (this.#running && seen > this.#external) {
      collectGarbage({ type: 'minor' });
      external = getHeapStatistics().external_memory;
      (this.#buffers ??= new Ledger()).charge(idsOf(this.#running), Math.max(0, external - this.#external));
    } else this.#buffers ??= new Ledger();
    if (this.#buffers && external >= Math.max(limit, this.#bufferAlarm)) {
      collectGarbage();
      external = getHeapStatistics().external_memory;
      this.#bufferAlarm = external + limit / 10;
      if (external >= limit) this.#accuse(this.#buffers, 'array buffers');
    }
    this.#external = external;
  }

  #accuse(ledger: Ledger, what: string): void {
    const found = ledger.largest(this.limit * GUILTY);
    if (!found) return;
    const deed = `used up the memory limit of ${megabytes(this.limit)} MB, by allocating at least ${megabytes(found.bytes)} MB of ${what}`;
    this.onExhausted({ suspects: found.suspects, deed });
  }
}
