import { useEffect, useState } from 'react';
import type { AuditEntry, AuditFilter } from '../../../contract/audit';
import { auditMatcher } from '../../../contract/audit-match';
import type { Failure } from '../../../contract/declare';
import { client, failureOf } from '../../state/client';
import { useSession } from '../../state/session';

const BATCH_MS = 50;

interface Audit {
  entries?: readonly AuditEntry[];
  failure?: Failure;
}

/** The newest entries that fit, newest first, kept up to date. */
export function useAudit(filter: AuditFilter, limit: number): Audit {
  const epoch = useSession((session) => session.epoch);
  const [audit, setAudit] = useState<Audit>({});

  useEffect(() => {
    if (epoch === 0) return;
    const fits = auditMatcher(filter);
    let wanted = true;
    let listed = false;
    let held = new Map<number, AuditEntry>();
    let timer: ReturnType<typeof setTimeout> | undefined;
    function show(): void {
      timer = undefined;
      const entries = [...held.values()]
        .filter(fits)
        .sort((a, b) => b.sequence - a.sequence)
        .slice(0, limit);
      held = new Map(entries.map((entry) => [entry.sequence, entry]));
      if (wanted) setAudit({ entries });
    }
    // An entry can be recorded after the list is read and still be heard before the answer.
    function take(list: readonly AuditEntry[]): void {
      for (const entry of list) if (!held.has(entry.sequence)) held.set(entry.sequence, entry);
      listed = true;
      show();
    }
    const unsubscribe = client.on('audit.recorded', (entry) => {
      held.set(entry.sequence, entry);
      if (listed) timer ??= setTimeout(show, BATCH_MS);
    });
    client
      .call('audit.list', { ...filter, limit })
      .then(take, (thrown) => wanted && setAudit({ failure: failureOf(thrown) }));
    return () => {
      wanted = false;
      unsubscribe();
    };
  }, [epoch, filter, limit]);

  return audit;
}
