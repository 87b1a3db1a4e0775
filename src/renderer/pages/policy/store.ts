import { useMemo } from 'react';
import { create } from 'zustand';
import type { Output } from '../../../contract';
import type { Failure } from '../../../contract/declare';
import type { Policy, PolicyRow } from '../../../contract/policy';
import { client, failureOf } from '../../state/client';
import { refreshDiagnosis } from '../../state/diagnosis';
import { onSync } from '../../state/session';
import { type Change, changesOf, fieldsOf, keyed, type KeyedRow } from './rows';

export interface Draft {
  /** The version that the edits started from, and its rows. */
  base: number;
  before: KeyedRow[];
  /** While the text has an error, those of its last state without one. */
  rows: KeyedRow[];
  /** The rows came from a file, so none of them goes with a bundle. */
  imported?: boolean;
  /** The text as typed, until a row is edited in the table. `reading` is absent while the runtime reads it. */
  typed?: { text: string; reading?: Omit<Output<'policy.parse'>, 'rows'> };
}

interface PolicyState {
  /** A new object after each change that can alter a verdict, so it serves as a query's version. */
  policy?: Policy;
  applied: KeyedRow[];
  failure?: Failure;
  /** It outlasts a visit to another page. */
  draft?: Draft;
}

export const usePolicy = create<PolicyState>(() => ({ applied: [] }));

/** Whether the rows say all that the text says. */
export const isReadable = ({ typed }: Draft): boolean => !typed || Boolean(typed.reading && !typed.reading.error);

const isIdle = (draft: Draft): boolean => isReadable(draft) && changesOf(draft.before, draft.rows).length === 0;

let latest = 0;

async function load(): Promise<void> {
  const own = ++latest;
  try {
    const policy = await client.call('policy.get', {});
    if (own !== latest) return;
    const { draft, policy: before } = usePolicy.getState();
    const outdated = draft && draft.base !== policy.version && isIdle(draft);
    usePolicy.setState({
      policy,
      applied: keyed(policy.rows),
      failure: undefined,
      draft: outdated ? undefined : draft,
    });
    if (before) void refreshDiagnosis();
  } catch (thrown) {
    if (own === latest) usePolicy.setState({ failure: failureOf(thrown) });
  }
}

export function startPolicy(): void {
  client.on('policy.changed', () => void load());
  onSync(load);
}

function currentDraft(): Draft {
  const { draft, policy, applied } = usePolicy.getState();
  return draft ?? { base: policy?.version ?? 0, before: applied, rows: applied };
}

export const currentRows = (): KeyedRow[] => currentDraft().rows;

/** Edits that cancel out leave no draft. */
export function editRows(change: (rows: KeyedRow[]) => KeyedRow[]): void {
  const { base, before, rows, imported } = currentDraft();
  const draft = { base, before, imported, rows: change(rows) };
  usePolicy.setState({ draft: isIdle(draft) ? undefined : draft });
}

export function moveRow(key: string, to: number): void {
  editRows((rows) => {
    const row = rows.find((each) => each.key === key);
    return row ? rows.filter((each) => each !== row).toSpliced(to, 0, row) : rows;
  });
}

export const removeRow = (key: string): void => editRows((rows) => rows.filter((row) => row.key !== key));

export function importRows(rows: readonly PolicyRow[]): void {
  discardDraft();
  editRows(() => keyed(rows));
  usePolicy.setState(({ draft }) => ({ draft: draft && { ...draft, imported: true } }));
}

export async function editText(text: string): Promise<void> {
  const typed = { text };
  usePolicy.setState({ draft: { ...currentDraft(), typed } });
  const { rows, ...reading } = await client
    .call('policy.parse', { source: text })
    .catch((thrown): Output<'policy.parse'> => ({ warnings: [], error: failureOf(thrown) }));
  const { draft } = usePolicy.getState();
  if (draft?.typed !== typed) return;
  usePolicy.setState({ draft: { ...draft, rows: rows ? keyed(rows) : draft.rows, typed: { text, reading } } });
}

export const discardDraft = (): void => usePolicy.setState({ draft: undefined });

/** After a concurrent change: the draft's changes are then counted from the policy as it is now. */
export function keepDraft(): void {
  usePolicy.setState(({ draft, policy, applied }) => ({
    draft: draft && policy && { ...draft, base: policy.version, before: applied },
  }));
}

export async function applyDraft(
  { rows, base, imported }: Draft,
  refresh: boolean,
  allowEmpty: boolean,
): Promise<void> {
  const policy = await client.call('policy.replace', {
    rows: rows.map(fieldsOf),
    expectedVersion: base,
    refresh,
    imported,
    allowEmpty,
  });
  usePolicy.setState({ policy, applied: keyed(policy.rows), draft: undefined });
}

export const useRows = (): KeyedRow[] => usePolicy(({ draft, applied }) => draft?.rows ?? applied);

export function useChanges(): Change[] {
  const before = usePolicy(({ draft }) => draft?.before);
  const rows = useRows();
  return useMemo(() => (before ? changesOf(before, rows) : []), [before, rows]);
}
