import type { AuditEntry } from '../../../contract/audit';
import { csvCell } from '../../services/csv';

const COLUMNS = ['time', 'user', 'transport', 'action', 'summary', 'outcome', 'reason', 'count'] as const;

export function auditCsv(entries: readonly AuditEntry[]): string {
  const rows = entries.map((entry) =>
    COLUMNS.map((column) => csvCell(column === 'time' ? new Date(entry.time).toISOString() : entry[column])),
  );
  return [COLUMNS, ...rows].map((row) => row.join(',')).join('\n');
}
