import type { RuntimeContext } from '../context';
import type { Caller } from '../thread';

/** Gives what differs from the rows that it was given last. */
export function differ<R>(keyOf: (row: R) => string): (rows: R[]) => { upserted: R[]; removed: string[] } {
  let sent = new Map<string, string>();
  return (rows) => {
    const before = sent;
    sent = new Map(rows.map((row) => [keyOf(row), JSON.stringify(row)]));
    return {
      upserted: rows.filter((row) => before.get(keyOf(row)) !== sent.get(keyOf(row))),
      removed: [...before.keys()].filter((key) => !sent.has(key)),
    };
  };
}

export const holdsChanges = ({ upserted, removed }: { upserted: unknown[]; removed: unknown[] }): boolean =>
  upserted.length + removed.length > 0;

interface Feed<B> {
  watch(input: unknown, caller: Caller): B;
  unwatch(input: unknown, caller: Caller): Record<string, never>;
  /** Sends what has changed first, so that no answer is ahead of the events. */
  published<T>(answer: T): T;
}

/** Samples a board while any console watches, so that its cost does not depend on how fast the board changes. */
export function feedOf<B>(context: RuntimeContext, everyMs: number, board: () => B, send: (now: B) => void): Feed<B> {
  const watchers = new Set<string>();
  let cancel: (() => void) | undefined;

  function publish(): void {
    cancel?.();
    if (watchers.size === 0) return;
    cancel = context.services.clock.after(everyMs, publish);
    send(board());
  }
  function published<T>(answer: T): T {
    publish();
    return answer;
  }
  context.onDisconnect(({ connection }) => void watchers.delete(connection));
  return {
    published,
    watch(_, { connection }) {
      watchers.add(connection);
      return published(board());
    },
    unwatch(_, { connection }) {
      watchers.delete(connection);
      return {};
    },
  };
}
