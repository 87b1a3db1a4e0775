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
    let held: Map<number, AuditEntry> | undefined;
    let timer: ReturnType<typeof setTimeout> | undefined;
    function show(all: Iterable<AuditEntry>): void {
      timer = undefined;
      const entries = [...all]
        .filter(fits)
        .sort((a, b) => b.sequence - a.sequence)
        .slice(0, limit);
      held = new Map(entries.map((entry) => [entry.sequence, entry]));
      if (wanted) setAudit({ entries });
    }
    // Answers and events come in order, so the list holds whatever is heard before it.
    const unsubscribe = client.on('audit.recorded', (entry) => {
      const all = held?.set(entry.sequence, entry);
      if (all) timer ??= setTimeout(() => show(all.values()), BATCH_MS);
    });
    client
      .call('audit.list', { ...filter, limit })
      .then(show, (thrown) => wanted && setAudit({ failure: failureOf(thrown) }));
    return () => {
      wanted = false;
      unsubscribe();
    };
  }, [epoch, filter, limit]);

  return audit;
}
