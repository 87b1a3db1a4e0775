import type { RuntimeContext } from './context';

const BATCH_MS = 40;

/** Gathers changed items, and hands them to `send` in one batch. Returns the function that notes one. */
export function batched<T>(context: RuntimeContext, send: (changed: T[]) => void): (item: T) => void {
  const changed = new Set<T>();
  let timer: NodeJS.Timeout | undefined;
  const flush = (): void => {
    clearTimeout(timer);
    timer = undefined;
    const batch = [...changed];
    changed.clear();
    if (batch.length > 0 && !context.system.scope.closed) context.kernel.calls.detached(() => send(batch));
  };
  context.onFlush(flush);
  context.system.scope.own(() => clearTimeout(timer));
  return (item) => {
    changed.add(item);
    timer ??= setTimeout(flush, BATCH_MS);
  };
}

/** The contract's delta of a list. `rowOf` gives nothing for an item that has gone. */
export function deltaOf<T extends { id: number }, R>(
  changed: readonly T[],
  rowOf: (item: T) => R | undefined,
): { upserted: R[]; removed: number[] } {
  const delta = { upserted: [] as R[], removed: [] as number[] };
  for (const item of changed) {
    const row = rowOf(item);
    if (row) delta.upserted.push(row);
    else delta.removed.push(item.id);
  }
  return delta;
}
