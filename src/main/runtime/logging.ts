import type { BundleEventType, FrameworkEvent } from '../../api';
import type { LogLevel } from '../../api/log';
import type { Kernel } from '../kernel/kernel';
import type { BundleRecord } from '../kernel/lifecycle/record';
import type { Log } from '../services/log/log';
import type { RuntimeContext } from './context';
import { describeFailure } from './failures';
import { bundleLabel } from './handlers/bundle-rows';

const LOGGED: Partial<Record<BundleEventType, string>> = {
  INSTALLED: 'Installed',
  STARTED: 'Started',
  STOPPED: 'Stopped',
  UPDATED: 'Updated to',
  UNINSTALLED: 'Uninstalled',
};

export function logAs(
  log: Log,
  record: BundleRecord,
  level: LogLevel,
  logger: string,
  message: string,
  stack?: string,
): void {
  log.add({ level, bundleId: record.id, bundle: bundleLabel(record), logger, message, stack });
}

export function logFailure(log: Log, record: BundleRecord, level: LogLevel, error: unknown): void {
  const { message, remedy, stack } = describeFailure(error);
  logAs(log, record, level, 'Events.Framework', remedy ? `${message}\n${remedy}` : message, stack);
}

function logFrameworkEvent({ table, startLevels }: Kernel, log: Log, { type, bundle, error }: FrameworkEvent): void {
  const record = table.recordOf(bundle);
  if (type === 'ERROR' || type === 'WARNING') logFailure(log, record, type === 'ERROR' ? 'ERROR' : 'WARN', error);
  if (type === 'STARTLEVEL_CHANGED')
    logAs(log, record, 'INFO', 'Events.Framework', `Start level ${startLevels.active}`);
}

/** Writes the framework's own events to the log. */
export function logEvents({ kernel, system, log }: RuntimeContext): void {
  system.context.addFrameworkListener((event) => logFrameworkEvent(kernel, log, event));
  system.context.addBundleListener(
    ({ type, bundle }) => {
      const record = kernel.table.recordOf(bundle);
      const verb = LOGGED[type];
      if (verb) logAs(log, record, 'INFO', 'Events.Bundle', `${verb} ${record.label}`);
      const warnings = type === 'INSTALLED' || type === 'UPDATED' ? record.revision.warnings : undefined;
      for (const warning of warnings ?? []) logAs(log, record, 'WARN', 'Events.Bundle', warning);
    },
    { synchronous: true },
  );
}
