import { Bell } from 'lucide-react';
import { lazy } from 'react';
import type { PageBadge, PageDescriptor } from '../../shell/pages';
import { startAnnouncing } from './announce';
import { alerts, thresholds } from './store';

/** An alert wants attention while it fires, and afterwards until someone has seen it. */
function useBadge(): PageBadge | undefined {
  const rows = alerts.use((state) => state.rows);
  const firing = rows.filter(({ resolvedAt }) => resolvedAt === undefined);
  const unseen = rows.filter(({ acknowledgedAt }) => acknowledgedAt === undefined).length;
  if (firing.length === 0) return unseen > 0 ? { count: unseen, meaning: 'not acknowledged' } : undefined;
  const critical = firing.some(({ threshold }) => threshold.severity === 'critical');
  return { count: firing.length, meaning: 'firing', tone: critical ? 'danger' : 'warning' };
}

export default {
  route: 'alerts',
  title: 'Alerts',
  icon: Bell,
  group: 'Observe',
  order: 2,
  component: lazy(() => import('./alerts-page')),
  useBadge,
  start() {
    alerts.start();
    thresholds.start();
    startAnnouncing();
  },
} satisfies PageDescriptor;
