import { SecurityException } from '../../../api';
import { messageOf } from '../../../api/errors';
import { MAX_TEXT } from './protocol';

/** The calls between one party and one endpoint. */
export class Tally {
  calls = 0;
  errors = 0;
  totalMs = 0;
  maxMs = 0;
  lastError: string | undefined;
  /** Whether the policy refused the latest call. */
  denied = false;

  /** `began` is from `performance.now()`. */
  count(began: number, error?: unknown): void {
    const ms = performance.now() - began;
    this.calls++;
    this.totalMs += ms;
    this.maxMs = Math.max(this.maxMs, ms);
    this.denied = error instanceof SecurityException;
    if (error === undefined) return;
    this.errors++;
    this.lastError = messageOf(error).slice(0, MAX_TEXT);
  }
}

export class Traffic<Party> extends Map<Party, Tally> {
  of(party: Party): Tally {
    let tally = this.get(party);
    if (!tally) this.set(party, (tally = new Tally()));
    return tally;
  }
}
