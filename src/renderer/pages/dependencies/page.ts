import { Workflow } from 'lucide-react';
import { lazy } from 'react';
import type { PageDescriptor } from '../../shell/pages';

export default {
  route: 'dependencies',
  title: 'Dependencies',
  icon: Workflow,
  group: 'Runtime',
  order: 40,
  component: lazy(() => import('./dependencies-page')),
} satisfies PageDescriptor;
