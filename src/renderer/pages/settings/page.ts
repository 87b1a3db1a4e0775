import { Settings } from 'lucide-react';
import { lazy } from 'react';
import type { PageDescriptor } from '../../shell/pages';

export default {
  route: 'settings',
  title: 'Settings',
  icon: Settings,
  group: 'Configure',
  order: 90,
  component: lazy(() => import('./settings-page')),
} satisfies PageDescriptor;
