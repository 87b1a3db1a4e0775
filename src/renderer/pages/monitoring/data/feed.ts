// Brings the series that are on screen up to date: after each round, one call asks for what is new of them all.
import { useEffect, useState } from 'react';
import { flushSync } from 'react-dom';
import { MAX_QUERIES } from '../../../../contract/monitoring/terms';
import type { HistoryQuery, SeriesData } from '../../../../contract/monitoring/variables';
import { client, failureOf } from '../../../state/client';
import { useSession } from '../../../state/session';
import { extend, type Interval, intervalOf, isLiveRange, type TimeRange } from './series';

/** A slow Monitorable's answer fills in this much of the past. */
const OVERLAP_MS = 8_000;
/** Charts are drawn in slices of about this long, between which input is handled. */
const SLICE_MS = 6;
/** Bounds the time that one answer takes to decode. */
const POINTS_PER_CALL = 4_000;

export interface Frame extends Interval {
  live: boolean;
  names: readonly string[];
  series: SeriesData[];
  /** Why the history could not be read. */
  error?: string;
}

interface Request {
  names: readonly string[];
  range: TimeRange;
  points: number;
}

interface Subscription extends Request {
  frame?: Frame;
  deliver: (frame: Frame) => void;
}

const subscriptions = new Set<Subscription>();
/** Those that wait for data, longest first. */
const due = new Set<Subscription>();
let lastRound = { time: Date.now(), heardAt: Date.now() };
let pumping = false;

/** The runtime's time at its last round. */
export const runtimeNow = (): number => {
  const silence = Date.now() - lastRound.heardAt;
  return lastRound.time + (silence > 2_000 ? silence : 0);
};

const nextTask = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));

function queriesOf({ names, points, frame }: Subscription, { from, to }: Interval): HistoryQuery[] {
  const continues = frame && frame.to > from && frame.to <= to;
  return names.map((series, index) => {
    const step = continues ? frame.series[index]?.points.step : undefined;
    return { series, from: frame && step ? Math.max(from, frame.to - OVERLAP_MS) : from, to, points, step };
  });
}

function takeBatch(): { subscription: Subscription; interval: Interval; queries: HistoryQuery[] }[] {
  const batch = [];
  let [count, points] = [0, 0];
  for (const subscription of due) {
    const interval = intervalOf(subscription.range, runtimeNow());
    const queries = queriesOf(subscription, interval);
    count += queries.length;
    for (const query of queries) points += query.step ? (query.to - query.from) / query.step : query.points;
    if (batch.length > 0 && (count > MAX_QUERIES || points > POINTS_PER_CALL)) break;
    due.delete(subscription);
    batch.push({ subscription, interval, queries });
  }
  return batch;
}

async function serveBatch(): Promise<void> {
  const batch = takeBatch();
  let answers: SeriesData[] = [];
  let error: string | undefined;
  try {
    answers = await client.call('monitor.history', { queries: batch.flatMap(({ queries }) => queries) });
  } catch (thrown) {
    // The shell says why the runtime is away, and everything is fetched again when it is back.
    if (!useSession.getState().ready) return;
    error = failureOf(thrown).message;
  }
  let sliceStart = -Infinity;
  for (const { subscription, interval, queries } of batch) {
    if (performance.now() - sliceStart > SLICE_MS) {
      await nextTask();
      sliceStart = performance.now();
    }
    const series = answers.splice(0, queries.length).map((answer, index) => {
      const known = subscription.frame?.series[index];
      return known && queries[index]?.step === answer.points.step ? extend(known, answer, interval.from) : answer;
    });
    const frame = { ...interval, live: isLiveRange(subscription.range), names: subscription.names, series, error };
    const steady = queries.every(({ step }, index) => !step || step === series[index]?.points.step);
    subscription.frame = steady ? frame : undefined;
    if (subscriptions.has(subscription) && (steady || error)) flushSync(() => subscription.deliver(frame));
    // uPlot draws in a microtask, which belongs in this slice.
    await Promise.resolve();
  }
}

async function pump(): Promise<void> {
  if (pumping) return;
  pumping = true;
  try {
    await nextTask();
    while (due.size > 0 && useSession.getState().ready && !document.hidden) await serveBatch();
  } finally {
    pumping = false;
  }
}

function refresh(wanted: (subscription: Subscription) => boolean): void {
  for (const subscription of subscriptions) if (wanted(subscription)) due.add(subscription);
  void pump();
}

client.on('monitor.sampled', ({ time }) => {
  lastRound = { time, heardAt: Date.now() };
  refresh(({ range }) => isLiveRange(range));
});
document.addEventListener('visibilitychange', () => void pump());
useSession.subscribe((now, before) => {
  if (now.epoch === before.epoch) return;
  for (const subscription of subscriptions) subscription.frame = undefined;
  refresh(() => true);
});

/** Follows some series. With no request it rests. The last frame stays until there is a new one of the same series. */
export function useFrame(request: Request | undefined): Frame | undefined {
  const [frame, setFrame] = useState<Frame>();
  const key = request && JSON.stringify(request);
  useEffect(() => {
    if (!key) return;
    const subscription: Subscription = { ...(JSON.parse(key) as Request), deliver: setFrame };
    subscriptions.add(subscription);
    refresh((each) => each === subscription);
    return () => {
      subscriptions.delete(subscription);
      due.delete(subscription);
    };
  }, [key]);
  return request && frame?.names.join() !== request.names.join() ? undefined : frame;
}
