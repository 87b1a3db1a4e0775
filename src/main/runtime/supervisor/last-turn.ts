// An abort leaves nobody to ask who was running, so the runtime's thread keeps that in a file as it goes.
import { openSync, readFileSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { MAX_TURN_DEPTH, type Turn } from '../../kernel/turn';

const FILE = 'last-turn';
/** A write costs several service calls, so past this many in one round of the event loop the file names nobody. */
const WRITES_PER_ROUND = 32;

/** The file holds 32-bit integers: the process's id, then the bundles that were running, the innermost first, then 0. */
export class LastTurn {
  readonly #record = Int32Array.of(process.pid, ...Array<number>(MAX_TURN_DEPTH + 1).fill(0));
  readonly #most: number;
  #file: number | undefined;
  #bundleId = 0;
  #writes = 0;

  /** The caller holds the storage's lock. */
  constructor(storage: string, exact: boolean) {
    this.#most = exact ? Infinity : WRITES_PER_ROUND;
    try {
      this.#file = openSync(join(storage, FILE), 'w');
      this.#write(undefined);
    } catch {
      // A full disk is the store's to report.
    }
  }

  /** A bundle stays named until the round ends, which spares a write between two of its promise jobs. */
  note(turn: Turn | undefined): void {
    if (!turn || turn.bundleId === this.#bundleId || this.#writes > this.#most) return;
    if (this.#writes++ === 0) setImmediate(this.#endRound);
    this.#write(this.#writes > this.#most ? undefined : turn);
  }

  readonly #endRound = (): void => {
    this.#writes = 0;
    this.#write(undefined);
  };

  #write(innermost: Turn | undefined): void {
    this.#bundleId = innermost?.bundleId ?? 0;
    this.#record.fill(0, 1);
    for (let turn = innermost, slot = 1; turn; turn = turn.outer) this.#record[slot++] = turn.bundleId;
    try {
      if (this.#file !== undefined) writeSync(this.#file, this.#record, 0, this.#record.byteLength, 0);
    } catch {
      this.#file = undefined;
    }
  }
}

/** The bundles that were running when the process ended. Removes the file, if it is that process's. */
export function takeLastTurn(storage: string, pid: number | undefined): number[] {
  const path = join(storage, FILE);
  try {
    const [writer, ...ids] = new Int32Array(new Uint8Array(readFileSync(path)).buffer);
    if (writer !== pid) return [];
    rmSync(path);
    return [...new Set(ids.slice(0, ids.indexOf(0)))];
  } catch {
    return [];
  }
}
