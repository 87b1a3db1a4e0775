import { useEffect, useState } from 'react';
import type { Input, Output, ProcedureName } from '../../../contract';
import { failureOf, hostClient } from '../../state/client';
import type { Query } from '../../state/use-query';

/** Asks the host, which answers while the shown runtime is down. Without an input, there is no answer, old or new. */
export function useHostQuery<N extends ProcedureName>(
  name: N,
  input: Input<N> | undefined,
  version: unknown,
): Query<Output<N>> {
  const key = input && JSON.stringify(input);
  const [answer, setAnswer] = useState<Query<Output<N>> & { key: string }>();
  useEffect(() => {
    if (!key) return;
    let wanted = true;
    hostClient.call(name, JSON.parse(key) as Input<N>).then(
      (data) => wanted && setAnswer({ key, data, loading: false }),
      (thrown) => wanted && setAnswer({ key, failure: failureOf(thrown), loading: false }),
    );
    return () => void (wanted = false);
  }, [name, key, version]);
  return answer && answer.key === key ? answer : { loading: key !== undefined };
}
