import { ShieldQuestionMark, ShieldX } from 'lucide-react';
import { lazy } from 'react';
import type { PageDescriptor } from '../../shell/pages';
import { startDenials, useDenials } from './store';

export default {
  route: 'denials',
  title: 'Denials',
  icon: ShieldX,
  group: 'Security',
  order: 20,
  component: lazy(() => import('./denials-page')),
  start: startDenials,
  useBadge() {
    const count = useDenials(({ rows }) => rows.length);
    return count > 0 ? { count, meaning: 'denied', tone: 'warning' } : undefined;
  },
  commands: () => [
    {
      label: 'May this bundle do that?',
      icon: ShieldQuestionMark,
      run: async () => (await import('./check-dialog')).openCheck(),
    },
  ],
} satisfies PageDescriptor;
