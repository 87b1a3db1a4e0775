import { type Filter, WireConstants } from '../../../api';
import { matchNode } from '../../../api/filter-match';

const numberOf = (value: unknown): number | undefined =>
  typeof value === 'number' || typeof value === 'bigint' ? Number(value) : undefined;

function matches(filter: Filter, current: unknown, previous: unknown, elapsed: number, change?: number): boolean {
  return matchNode(filter.root, (attribute) => {
    switch (attribute.toLowerCase()) {
      case WireConstants.WIREVALUE_CURRENT:
        return current;
      case WireConstants.WIREVALUE_PREVIOUS:
        return previous;
      case WireConstants.WIREVALUE_ELAPSED:
        return elapsed;
      case WireConstants.WIREVALUE_DELTA_ABSOLUTE:
        return change;
      case WireConstants.WIREVALUE_DELTA_RELATIVE:
        return change && change / Math.abs(Number(current));
      default:
        return undefined;
    }
  });
}

/**
 * Compendium 108.7. `previous` and `elapsed` are those of the last delivery. The specification leaves the first
 * value open. Here what is unknown may count as no change or as an endless one, so that no filter on change or time
 * shuts a wire for good, while a filter on the value itself still holds.
 */
export function passes(filter: Filter, current: unknown, previous: unknown, elapsed: number | undefined): boolean {
  const [now, before] = [numberOf(current), numberOf(previous)];
  if (elapsed !== undefined && now === undefined) return matches(filter, current, previous, elapsed);
  if (elapsed !== undefined && now !== undefined && before !== undefined && Number.isFinite(before))
    return matches(filter, current, previous, elapsed, Math.abs(now - before));
  const assuming = (unknown: number, earlier: unknown): boolean =>
    matches(filter, current, earlier, elapsed ?? unknown, now === undefined ? undefined : unknown);
  return assuming(Infinity, previous) || assuming(0, previous ?? current);
}
