import { useEffect, useState } from 'react';
import { LOG_LEVELS } from '../../../api/log';
import type { Failure } from '../../../contract/declare';
import type { LogEntry } from '../../../contract/log';
import { client, failureOf } from '../../state/client';
import { useSession } from '../../state/session';
import { append, type Level, MAX_ENTRIES } from './entries';

interface Log {
  entries?: readonly LogEntry[];
  failure?: Failure;
}

/** The newest entries that fit, kept up to date. The runtime filters, so a chatty bundle cannot crowd out a quiet one. */
export function useLog(level: Level, bundleId: number | undefined): Log {
  const epoch = useSession((session) => session.epoch);
  const [log, setLog] = useState<Log>({});

  useEffect(() => {
    if (epoch === 0) return;
    let wanted = true;
    let loaded = false;
    let entries: LogEntry[] = [];
    const show = (next: LogEntry[]): void => {
      entries = next;
      if (wanted && loaded) setLog({ entries });
    };
    const fits = (entry: LogEntry): boolean =>
      LOG_LEVELS.indexOf(entry.level) <= LOG_LEVELS.indexOf(level) &&
      (bundleId === undefined || entry.bundleId === bundleId);
    const subscriptions = [
      client.on('log.appended', (added) => added.some(fits) && show(append(entries, added.filter(fits)))),
      client.on('log.cleared', () => show([])),
    ];
    client.call('log.list', { limit: MAX_ENTRIES, level, bundleId }).then(
      (listed) => {
        loaded = true;
        show(append(listed, entries));
      },
      (thrown) => wanted && setLog({ failure: failureOf(thrown) }),
    );
    return () => {
      wanted = false;
      for (const end of subscriptions) end();
    };
  }, [epoch, level, bundleId]);

  return log;
}
