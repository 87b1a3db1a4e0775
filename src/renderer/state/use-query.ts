import { useEffect, useState } from 'react';
import type { Input, Output, ProcedureName } from '../../contract';
import type { Failure } from '../../contract/declare';
import { client, failureOf } from './client';
import { useSession } from './session';

export interface Query<T> {
  /** While the same input is fetched again, the last answer stays. */
  data?: T;
  failure?: Failure;
  loading: boolean;
  /** The last answer to any input, for a view that should not blink while its input changes. */
  latest?: T;
}

interface Answer<T> extends Omit<Query<T>, 'loading'> {
  key: string;
  epoch: number;
  version: unknown;
}

/** Fetches when the input, `version` or the session's epoch changes. With no input, it fetches nothing. */
export function useQuery<N extends ProcedureName>(
  name: N,
  input: Input<N> | undefined,
  version?: unknown,
): Query<Output<N>> {
  const epoch = useSession((session) => session.epoch);
  const ready = useSession((session) => session.ready);
  const [answer, setAnswer] = useState<Answer<Output<N>>>();
  const key = input && JSON.stringify([name, input]);

  useEffect(() => {
    if (!key || !ready) return;
    let wanted = true;
    const asked = { key, epoch, version };
    client.call(...(JSON.parse(key) as [N, Input<N>])).then(
      (data) => wanted && setAnswer({ ...asked, data, latest: data }),
      (thrown) => wanted && setAnswer({ ...asked, failure: failureOf(thrown) }),
    );
    return () => void (wanted = false);
  }, [key, epoch, ready, version]);

  if (!answer || answer.key !== key) return { loading: key !== undefined, latest: answer?.latest };
  const { data, failure, latest } = answer;
  return { data, failure, latest, loading: answer.epoch !== epoch || answer.version !== version };
}
