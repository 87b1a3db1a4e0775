import { useMemo } from 'react';
import { create } from 'zustand';
import { MAX_RETENTION_HOURS } from '../../../../contract/monitoring/terms';
import { toId } from '../../../state/address';
import { setParams, useRoute } from '../../../state/route';
import type { Interval, TimeRange } from './series';

const SHORTEST_MS = 10_000;
const LONGEST_MS = MAX_RETENTION_HOURS * 3_600_000;
const USUAL_SECONDS = 900;

/** The time under the pointer, which all tiles share. */
export const useCursor = create<number | undefined>(() => undefined);
export const setCursor = (time: number | undefined): void => useCursor.setState(time, true);

const bounded = (ms: number): number => Math.min(LONGEST_MS, Math.max(SHORTEST_MS, ms));

/** It lives in the address, so that a link shows the same time, and Back undoes a zoom. */
export function useTimeRange(usualSeconds = USUAL_SECONDS): TimeRange {
  const last = useRoute(({ params }) => toId(params.last));
  const from = useRoute(({ params }) => toId(params.from));
  const to = useRoute(({ params }) => toId(params.to));
  return useMemo(() => {
    if (from !== undefined && to !== undefined && from < to) return { from, to };
    return { seconds: bounded((last ?? usualSeconds) * 1000) / 1000 };
  }, [last, from, to, usualSeconds]);
}

export function showLive(seconds?: number): void {
  setParams({ from: undefined, to: undefined, ...(seconds && { last: bounded(seconds * 1000) / 1000 }) }, 'push');
}

export function showInterval({ from, to }: Interval): void {
  const span = bounded(to - from);
  const start = Math.max(0, Math.round((from + to - span) / 2));
  setParams({ from: start, to: Math.round(start + span) }, 'push');
}

export function zoom({ from, to }: Interval, factor: number, around = (from + to) / 2): void {
  showInterval({ from: around - (around - from) * factor, to: around + (to - around) * factor });
}
