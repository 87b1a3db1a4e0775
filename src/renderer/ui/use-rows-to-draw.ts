import type { VirtualItem } from '@tanstack/react-virtual';
import { useEffect, useState } from 'react';
import type { RowKey } from './table-model';

/**
 * Holds back the new rows just out of view until those in view have been painted. After a jump or a search all rows are
 * new, and the browser would lay out and paint both kinds in one task.
 */
export function useRowsToDraw(
  items: readonly VirtualItem[],
  inView: { startIndex: number; endIndex: number } | null,
  keyAt: (index: number) => RowKey,
): VirtualItem[] {
  const [admitted, setAdmitted] = useState<ReadonlySet<RowKey>>(new Set());
  const { startIndex = 0, endIndex = 0 } = inView ?? {};
  const drawn = items.filter(({ index }) => (index >= startIndex && index <= endIndex) || admitted.has(keyAt(index)));
  useEffect(() => {
    const keys = items.map(({ index }) => keyAt(index));
    if (keys.every((key) => admitted.has(key))) return;
    // React renders this in a task of its own, which follows the frame.
    const frame = requestAnimationFrame(() => setAdmitted(new Set(keys)));
    return () => cancelAnimationFrame(frame);
  });
  return drawn;
}
