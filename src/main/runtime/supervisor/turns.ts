// How a runtime's thread shows whose code it is running, and how the supervisor reads that.
import type { Turn } from '../../kernel/turn';
import { Signal } from '../thread';

const MAX_LOOKS = 4_096;

/** The entries into bundles that have not returned, the innermost first. */
export type Path = readonly { readonly bundleId: number; readonly serial: number }[];

/** Plain writes, since this happens at every service call. A look that falls between two is outvoted. */
export function showTurn(signals: Int32Array, innermost: Turn | undefined): void {
  let slot: number = Signal.RUNNING_BUNDLE;
  for (let turn = innermost; turn; turn = turn.outer) {
    signals[slot++] = turn.bundleId;
    signals[slot++] = turn.serial;
  }
  signals[slot] = signals[slot + 1] = 0;
}

export function readPath(signals: Int32Array): Path {
  const path = [];
  for (let slot: number = Signal.RUNNING_BUNDLE; slot < Signal.COUNT; slot += 2) {
    const [bundleId, serial] = [Atomics.load(signals, slot), Atomics.load(signals, slot + 1)];
    if (bundleId === 0 && serial === 0) break;
    path.push({ bundleId, serial });
  }
  return path;
}

/** What a thread was seen running since its event loop last turned. */
export class Looks {
  #paths: Path[] = [];

  add(path: Path): void {
    if (this.#paths.push(path) > MAX_LOOKS) this.#paths.shift();
  }

  clear(): void {
    this.#paths = [];
  }

  /**
   * The bundle that does not return, then those that called it. A service that is called in an endless loop is seen
   * often too, but each time in another turn, whereas its caller's turn stays.
   */
  suspects(): number[] {
    const all = this.#paths;
    const paths = all.filter((path) => path.length > 0);
    if (paths.length * 2 < all.length) return [];
    const lasts = (same: (entry: Path[number]) => boolean): boolean =>
      paths.filter((path) => path.some(same)).length >= paths.length * 0.8;
    const last = paths.at(-1) ?? [];
    const stuck = last.findIndex(({ bundleId, serial }) =>
      lasts((it) => it.serial === serial && it.bundleId === bundleId),
    );
    // No turn lasts where a bundle keeps the thread with ever new ones, each of which sets off the next.
    const from = stuck >= 0 ? stuck : last.findLastIndex(({ bundleId }) => lasts((it) => it.bundleId === bundleId));
    const ids = from < 0 ? [] : last.slice(from).map(({ bundleId }) => bundleId);
    return ids[0] === 0 ? [] : [...new Set(ids)].filter((id) => id !== 0);
  }
}
