import { Plug } from 'lucide-react';
import { lazy } from 'react';
import type { PageDescriptor } from '../../shell/pages';
import { useServices } from '../../state/services';

export default {
  route: 'services',
  title: 'Services',
  icon: Plug,
  group: 'Runtime',
  order: 20,
  component: lazy(() => import('./services-page')),
  useBadge: () => ({ count: useServices(({ rows }) => rows.length), meaning: 'registered' }),
} satisfies PageDescriptor;
