import { create } from 'zustand';
import type { Input, Output, Payload } from '../../contract';
import type { Failure } from '../../contract/declare';
import type { GrantReport, PermissionView } from '../../contract/policy';
import type { Source, Staged } from '../../contract/staging';
import { isPackage, review } from '../pages/deployments/actions';
import { client, failureOf } from '../state/client';
import { useSession } from '../state/session';
import { permitted } from '../ui/permitted';
import { cancelResolve } from '../ui/resolving';
import type { LazySource } from './sources';

export interface InstallOptions {
  /** The bundle that the first source replaces, whatever its name. */
  updates?: number;
  /** Where new bundles go. */
  region?: string;
}

/** With neither `staged` nor `failure`, it is still being read. */
export interface Item extends Pick<InstallOptions, 'updates'> {
  key: number;
  name: string;
  staged?: { id: number; bundle: NonNullable<Staged['bundle']> };
  failure?: Failure;
  /** The bundle that the operator asked to update. */
  asked?: number;
  /** What the admin has chosen to grant it before it starts. */
  grant?: PermissionView[];
  /** The operator has confirmed that the update is to go ahead without a trusted signer. */
  lossAccepted?: boolean;
  /** Set once it is installed. */
  bundleId?: number;
  granted?: GrantReport;
}

interface Install {
  phase: 'closed' | 'review' | 'installing' | 'done';
  items: Item[];
  start: boolean;
  region?: string;

  /** The whole commit failed. */
  failure?: Failure;
}

export const useInstall = create<Install>(() => ({ phase: 'closed', items: [], start: true }));

/** Apart from the items, so that each step does not draw them all again. */
export const useProgress = create<Payload<'staging.progress'> | undefined>(() => undefined);

let nextKey = 0;
/** Sources are read one after another, so that only one is in memory. */
let queue: Promise<unknown> = Promise.resolve();

const setItems = (change: (items: Item[]) => Item[]): void =>
  useInstall.setState(({ items }) => ({ items: change(items) }));

function discard(items: readonly Item[]): void {
  const ids = items.flatMap(({ staged }) => staged?.id ?? []);
  // If the runtime cannot be told, it has gone, and its staged items with it.
  if (ids.length > 0) client.call('staging.discard', { ids }).catch(() => undefined);
}

/** Proposes an update where the name is installed: of the same version if there is one. A bundle is replaced only once. */
function toItems(found: Staged[], asked: number | undefined): Item[] {
  const taken = new Set(useInstall.getState().items.map(({ updates }) => updates));
  return found.map(({ id, name, bundle, failure }, index) => {
    const key = nextKey++;
    if (!bundle) return { key, name, failure };
    const free = bundle.installed.filter((each) => !taken.has(each.id));
    const target = index === 0 ? asked : undefined;
    const updates = target ?? (free.find(({ version }) => version === bundle.version) ?? free[0])?.id;
    taken.add(updates);
    return { key, name, staged: { id, bundle }, updates, asked: target };
  });
}

async function stage(item: Item, source: Source | LazySource): Promise<void> {
  const isWanted = (): boolean => useInstall.getState().items.includes(item);
  if (!isWanted()) return;
  let found: Item[];
  try {
    const read = 'read' in source ? await source.read() : source;
    found = toItems(await client.call('staging.add', { ...read, region: useInstall.getState().region }), item.asked);
  } catch (thrown) {
    found = [{ ...item, failure: failureOf(thrown) }];
  }
  if (isWanted()) setItems((items) => items.flatMap((each) => (each === item ? found : each)));
  else discard(found);
}

/** Hands deployment packages over to their own dialog, which takes the place of an empty one. */
function withoutPackages(sources: readonly (Source | LazySource)[], options: InstallOptions): (Source | LazySource)[] {
  const { phase, items, region } = useInstall.getState();
  const rest: (Source | LazySource)[] = [];
  for (const source of sources) {
    if (!isPackage(source) || ('kind' in source && source.kind === 'folder')) rest.push(source);
    else review(source, options.region ?? (phase === 'review' ? region : undefined));
  }
  if (sources.length > 0 && rest.length + items.length === 0) closeInstall();
  return rest;
}

/** Opens the install dialog, or adds to the open one. */
export function openInstall(given: readonly (Source | LazySource)[] = [], options: InstallOptions = {}): void {
  if (!permitted('staging.add')) return;
  const sources = withoutPackages(given, options);
  if (sources.length === 0 && given.length > 0) return;
  const { phase } = useInstall.getState();
  if (phase === 'installing') return void queue.then(() => openInstall(sources, options));
  if (phase !== 'review') useInstall.setState({ phase: 'review', items: [], failure: undefined, region: undefined });
  if (options.region !== undefined) useInstall.setState({ region: options.region });
  const added = sources.map((source, index) => {
    const item = {
      key: nextKey++,
      name: 'url' in source ? source.url : source.name,
      asked: index === 0 ? options.updates : undefined,
    };
    // A slow server must not hold up the files behind it.
    if ('url' in source) queueMicrotask(() => void stage(item, source));
    else queue = queue.then(() => stage(item, source));
    return item;
  });
  setItems((items) => [...items, ...added]);
}

export function closeInstall(): void {
  const { phase, items } = useInstall.getState();
  if (phase === 'installing') return;
  if (phase === 'review') discard(items);
  useInstall.setState({ phase: 'closed', items: [] });
}

export function removeItem(item: Item): void {
  discard([item]);
  setItems((items) => items.filter((each) => each !== item));
}

function amend(item: Item, change: Partial<Item>): void {
  setItems((items) => items.map((each) => (each === item ? { ...each, ...change } : each)));
}

export function chooseTarget(item: Item, updates: number | undefined): void {
  amend(item, { updates, grant: undefined, lossAccepted: false });
}

/** What the policy lacks for a bundle depends on its place, so choices to grant are made anew. */
export function chooseRegion(region: string): void {
  useInstall.setState(({ items }) => ({
    region,
    items: items.map((item) => (item.grant ? { ...item, grant: undefined } : item)),
  }));
}

export function chooseGrant(item: Item, grant: PermissionView[] | undefined): void {
  amend(item, { grant });
}

export function acceptLoss(item: Item, lossAccepted: boolean): void {
  amend(item, { lossAccepted });
}

export const batchOf = (items: readonly Item[]): Input<'staging.plan'>['items'] =>
  items.flatMap(({ staged, updates, grant }) =>
    staged ? { id: staged.id, updates, grant: grant?.map(({ type, name, actions }) => ({ type, name, actions })) } : [],
  );

function withResults(items: Item[], results: Output<'staging.commit'>): Item[] {
  const byId = new Map(results.map((result) => [result.id, result]));
  return items.map((item) => {
    const result = item.staged && byId.get(item.staged.id);
    return result ? { ...item, bundleId: result.bundleId, granted: result.granted, failure: result.failure } : item;
  });
}

async function runCommit(): Promise<void> {
  const { items, start, region } = useInstall.getState();
  const unsubscribe = client.on('staging.progress', (progress) => useProgress.setState(progress, true));
  try {
    const results = await client.call('staging.commit', { items: batchOf(items), start, region });
    useInstall.setState({ phase: 'done', items: withResults(items, results) });
  } catch (thrown) {
    // A commit uses up what was staged, however it ends.
    useInstall.setState({ phase: 'review', items: [], failure: failureOf(thrown) });
  } finally {
    unsubscribe();
  }
}

export function commit(): void {
  useProgress.setState(undefined, true);
  useInstall.setState({ phase: 'installing', failure: undefined });
  queue = runCommit();
}

/** What is installed already stays. */
export function cancelCommit(): void {
  if (useProgress.getState()?.phase === 'resolving') void cancelResolve();
  discard(useInstall.getState().items);
}

const FORGOTTEN: Failure = {
  code: 'NOT_STAGED',
  message: 'The runtime no longer holds it, after a restart or a lost connection.',
  remedy: 'Add it again.',
};

// The runtime forgets what a lost connection staged, and another boot may give the same ids to other files.
useSession.subscribe((now, before) => {
  if ((now.epoch === before.epoch && now.ready === before.ready) || useInstall.getState().phase === 'done') return;
  setItems((items) =>
    items.map((item) => (item.staged ? { key: item.key, name: item.name, failure: FORGOTTEN } : item)),
  );
});
