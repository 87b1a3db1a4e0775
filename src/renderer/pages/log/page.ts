import { ScrollText } from 'lucide-react';
import { lazy } from 'react';
import type { PageDescriptor } from '../../shell/pages';

export default {
  route: 'log',
  title: 'Log',
  icon: ScrollText,
  group: 'Observe',
  order: 10,
  component: lazy(() => import('./log-page')),
} satisfies PageDescriptor;
