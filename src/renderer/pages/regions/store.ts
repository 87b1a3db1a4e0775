import { useMemo } from 'react';
import { create } from 'zustand';
import { shortName } from '../../../api/regions/names';
import type { Failure } from '../../../contract/declare';
import { draftOf, membersOf } from '../../../contract/region-drafts';
import type { BundleRow } from '../../../contract/bundles';
import type { Digraph, Draft } from '../../../contract/regions';
import { useBundles } from '../../state/bundles';
import { client, failureOf } from '../../state/client';
import { refreshDiagnosis } from '../../state/diagnosis';
import { onSync } from '../../state/session';
import { permitted } from '../../ui/permitted';
import { changesOf } from './changes';

interface Regions {
  digraph?: Digraph;
  failure?: Failure;
  /** The edits so far, and what they started from. They outlast a visit to another page. */
  editing?: { before: Draft; draft: Draft };
}

export const useRegions = create<Regions>(() => ({}));

let latest = 0;

async function load(): Promise<void> {
  const own = ++latest;
  const before = useRegions.getState().digraph;
  const answer = await client.call('regions.get', {}).then(
    (digraph) => ({ digraph, failure: undefined }),
    (thrown) => ({ digraph: before, failure: failureOf(thrown) }),
  );
  if (own !== latest) return;
  useRegions.setState(answer);
  // Why a bundle does not resolve can change with no change to any bundle.
  if (before && (answer.digraph?.regions.length !== 1 || before.stamp !== answer.digraph.stamp))
    void refreshDiagnosis();
}

export function startRegions(): void {
  client.on('regions.changed', () => void load());
  onSync(load);
}

/** Edits that cancel out leave no draft. */
export function edit(change: (draft: Draft, digraph: Digraph) => Draft): void {
  const { digraph, editing } = useRegions.getState();
  if (!digraph || !permitted('regions.apply')) return;
  const before = editing?.before ?? draftOf(digraph);
  const draft = change(editing?.draft ?? before, digraph);
  useRegions.setState({ editing: changesOf(before, draft).length > 0 ? { before, draft } : undefined });
}

export const discardDraft = (): void => useRegions.setState({ editing: undefined });

export async function applyDraft(draft: Draft): Promise<void> {
  await client.call('regions.apply', draft);
  await load();
  discardDraft();
}

export function useChanges(): string[] {
  const editing = useRegions((state) => state.editing);
  return useMemo(() => (editing ? changesOf(editing.before, editing.draft) : []), [editing]);
}

/** The digraph as the page shows it: with the draft, if there is one. */
export interface View extends Draft {
  /** Without a name, those that have no region. */
  bundlesIn(region?: string): BundleRow[];
  titleOf(region: string): string;
  /** Whether the region exists only in the draft. */
  isNew(region: string): boolean;
  isMoved(bundleId: number): boolean;
}

const NOTHING: Digraph = { stamp: '', regions: [], edges: [] };

export function useView(): View {
  const { digraph = NOTHING, editing } = useRegions();
  const rows = useBundles((state) => state.rows);
  return useMemo(() => {
    const draft = editing?.draft ?? draftOf(digraph);
    const members = membersOf(digraph, draft);
    return {
      ...draft,
      bundlesIn: (region) => rows.filter(({ id }) => members.get(id) === region),
      titleOf: (region) => shortName(region, draft.regions),
      isNew: (region) => !digraph.regions.some(({ name }) => name === region),
      isMoved: (id) => draft.moves.some(({ bundleId }) => bundleId === id),
    };
  }, [digraph, editing, rows]);
}
