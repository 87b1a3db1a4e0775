import { FileBadge, Plus } from 'lucide-react';
import { lazy } from 'react';
import type { PageDescriptor } from '../../shell/pages';

export default {
  route: 'certificates',
  title: 'Certificates',
  icon: FileBadge,
  group: 'Security',
  order: 30,
  component: lazy(() => import('./certificates-page')),
  commands: () => [
    {
      label: 'Trust a certificate…',
      needs: 'trust.add',
      icon: Plus,
      run: async () => (await import('./actions')).addCertificates(),
    },
  ],
} satisfies PageDescriptor;
