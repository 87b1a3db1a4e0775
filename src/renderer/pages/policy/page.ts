import { Download, Plus, ShieldCheck, Upload } from 'lucide-react';
import { lazy } from 'react';
import type { PageDescriptor } from '../../shell/pages';
import { startPolicy, useChanges } from './store';

export default {
  route: 'policy',
  title: 'Policy',
  icon: ShieldCheck,
  group: 'Security',
  order: 10,
  component: lazy(() => import('./policy-page')),
  start: startPolicy,
  useBadge() {
    const { length } = useChanges();
    return length > 0 ? { count: length, meaning: 'not applied yet', tone: 'accent' } : undefined;
  },
  commands: () => [
    {
      label: 'New policy row…',
      needs: 'policy.replace',
      icon: Plus,
      run: async () => (await import('./row-dialog')).openRowDialog(),
    },
    {
      label: 'Import a policy…',
      needs: 'policy.replace',
      icon: Upload,
      run: async () => (await import('./transfer')).importPolicy(),
    },
    { label: 'Export the policy', icon: Download, run: async () => (await import('./transfer')).exportPolicy() },
  ],
} satisfies PageDescriptor;
