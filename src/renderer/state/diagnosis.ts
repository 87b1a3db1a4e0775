import { create } from 'zustand';
import type { BundleRow } from '../../contract/bundles';
import type { Failure } from '../../contract/declare';
import type { Diagnosis } from '../../contract/diagnosis';
import { useBundles } from './bundles';
import { client, failureOf } from './client';
import { useSession } from './session';

interface DiagnosisState {
  diagnosis?: Diagnosis;
  failure?: Failure;
  loading: boolean;
}

export const useDiagnosis = create<DiagnosisState>(() => ({ loading: false }));

let outdated = false;

async function diagnose(): Promise<Diagnosis> {
  const needed = useBundles.getState().rows.some(({ state }) => state === 'INSTALLED');
  return needed ? client.call('diagnosis.get', {}) : { rootCauses: [], unresolved: [] };
}

/** Asks again. A diagnosis runs the resolver, so there is never more than one under way. */
export async function refreshDiagnosis(): Promise<void> {
  outdated = true;
  if (useDiagnosis.getState().loading) return;
  useDiagnosis.setState({ loading: true });
  while (outdated) {
    outdated = false;
    try {
      useDiagnosis.setState({ diagnosis: await diagnose(), failure: undefined });
    } catch (thrown) {
      useDiagnosis.setState({ diagnosis: undefined, failure: failureOf(thrown) });
    }
  }
  useDiagnosis.setState({ loading: false });
}

/** Starting and stopping bundles leaves this the same. */
const resolverView = (rows: readonly BundleRow[]): string =>
  rows.map((row) => `${row.id} ${row.lastModified} ${row.state === 'INSTALLED'} ${row.refreshPending}`).join();

export function startDiagnosis(): void {
  let diagnosed = '';
  let timer: number | undefined;
  useBundles.subscribe(({ rows }) => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      const view = `${useSession.getState().epoch} ${resolverView(rows)}`;
      if (view !== diagnosed) void refreshDiagnosis();
      diagnosed = view;
    }, 120);
  });
}
