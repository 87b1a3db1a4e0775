import { Plus, SlidersHorizontal } from 'lucide-react';
import { lazy } from 'react';
import type { PageDescriptor } from '../../shell/pages';
import { href } from '../../state/address';
import { navigate } from '../../state/route';
import { isTroubled, startConfigurations, useConfigurations } from './store';

export default {
  route: 'configurations',
  title: 'Configurations',
  icon: SlidersHorizontal,
  group: 'Configure',
  order: 10,
  component: lazy(() => import('./configurations-page')),
  start: startConfigurations,
  useBadge() {
    const count = useConfigurations(({ rows }) => rows.filter(isTroubled).length);
    return count > 0 ? { count, meaning: 'not applied', tone: 'danger' } : undefined;
  },
  commands: () => [
    {
      label: 'New configuration…',
      needs: 'configurations.save',
      icon: Plus,
      run: async () => (await import('./editor')).openEditor(),
    },
    ...useConfigurations.getState().rows.map(({ pid }) => ({
      label: pid,
      hint: 'Configuration',
      icon: SlidersHorizontal,
      run: () => navigate(href('configurations', pid)),
    })),
  ],
} satisfies PageDescriptor;
