import type { Budget } from './problem';

const DEFAULT_BUDGET_MS = 5000;
const TICKS_BETWEEN_CHECKS = 128;

/** Unwinds a search that is out of time or cancelled. It never leaves the resolver. */
export class Interrupted extends Error {
  constructor(readonly outcome: 'timeout' | 'cancelled') {
    super(outcome);
  }
}

export class Deadline {
  readonly timeMs: number;
  private readonly end: number;
  private ticks = 0;

  constructor(private readonly budget: Budget = {}) {
    this.timeMs = budget.timeMs ?? DEFAULT_BUDGET_MS;
    this.end = performance.now() + this.timeMs;
  }

  check(): void {
    if (this.budget.isCancelled?.()) throw new Interrupted('cancelled');
    if (performance.now() >= this.end) throw new Interrupted('timeout');
  }

  /** For inner loops, where reading the clock each time would cost more than the work. */
  tick(): void {
    if (this.ticks++ % TICKS_BETWEEN_CHECKS === 0) this.check();
  }

  /** A deadline for one part of the work, which may take that share of the time left. */
  share(fraction: number): Deadline {
    const timeMs = Math.max(0, this.end - performance.now()) * fraction;
    return new Deadline({ timeMs, isCancelled: () => this.budget.isCancelled?.() ?? false });
  }
}

/** What the work returns, or how it was interrupted. Other exceptions, such as a hook's, pass. */
export function attempt<T>(work: () => T): T | Interrupted {
  try {
    return work();
  } catch (error) {
    if (error instanceof Interrupted) return error;
    throw error;
  }
}
