import { useState } from 'react';
import type { Failure } from '../../contract/declare';
import { failureOf } from '../state/client';

/** Runs a form's work once at a time, and keeps its failure. */
export function useSubmit(work: () => Promise<void>): { submit: () => void; busy: boolean; failure?: Failure } {
  const [state, setState] = useState<{ busy: boolean; failure?: Failure }>({ busy: false });
  function submit(): void {
    if (state.busy) return;
    setState({ busy: true });
    work().then(
      () => setState({ busy: false }),
      (thrown) => setState({ busy: false, failure: failureOf(thrown) }),
    );
  }
  return { ...state, submit };
}
