import { Eye, Group } from 'lucide-react';
import { lazy } from 'react';
import type { PageDescriptor } from '../../shell/pages';
import { href } from '../../state/address';
import { navigate } from '../../state/route';
import { startRegions, useChanges } from './store';

export default {
  route: 'regions',
  title: 'Regions',
  icon: Group,
  group: 'Configure',
  order: 30,
  component: lazy(() => import('./regions-page')),
  useBadge() {
    const count = useChanges().length;
    return count > 0 ? { count, meaning: 'changes not applied', tone: 'accent' } : undefined;
  },
  commands: () => [
    { label: 'Can A see B?', icon: Eye, run: () => navigate(href('regions', undefined, { ask: 'package' })) },
  ],
  start: startRegions,
} satisfies PageDescriptor;
