import type { AuditEntry, AuditFilter } from './audit';

/** The runtime selects stored entries by this, and the console those that arrive later. */
export function auditMatcher({ user, outcome, text = '', since = 0 }: AuditFilter): (entry: AuditEntry) => boolean {
  const words = text.toLowerCase().split(/\s+/).filter(Boolean);
  return (entry) => {
    if ((user ?? entry.user) !== entry.user || (outcome ?? entry.outcome) !== entry.outcome) return false;
    const whole = [entry.user, entry.transport, entry.action, entry.summary, entry.reason].join(' ').toLowerCase();
    return entry.time >= since && words.every((word) => whole.includes(word));
  };
}
