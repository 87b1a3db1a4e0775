import { History } from 'lucide-react';
import { lazy } from 'react';
import type { PageDescriptor } from '../../shell/pages';

export default {
  route: 'audit',
  title: 'Audit trail',
  icon: History,
  group: 'Security',
  order: 90,
  component: lazy(() => import('./audit-page')),
} satisfies PageDescriptor;
