import { Radio, Send } from 'lucide-react';
import { lazy } from 'react';
import type { PageDescriptor } from '../../shell/pages';

export default {
  route: 'events',
  title: 'Events',
  icon: Radio,
  group: 'Observe',
  order: 15,
  component: lazy(() => import('./events-page')),
  commands: () => [
    {
      label: 'Send an event…',
      needs: 'events.send',
      icon: Send,
      run: async () => (await import('./send-dialog')).openSend(),
    },
  ],
} satisfies PageDescriptor;
