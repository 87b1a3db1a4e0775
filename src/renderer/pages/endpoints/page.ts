import { RadioTower } from 'lucide-react';
import { lazy } from 'react';
import type { PageDescriptor } from '../../shell/pages';
import { href } from '../../state/address';
import { navigate } from '../../state/route';

async function open(dialog: 'openInvite' | 'openAddLink'): Promise<void> {
  navigate(href('endpoints'));
  (await import('./link-dialogs'))[dialog]();
}

export default {
  route: 'endpoints',
  title: 'Endpoints',
  icon: RadioTower,
  group: 'Configure',
  order: 40,
  component: lazy(() => import('./endpoints-page')),
  commands: () => [
    { label: 'Invite a runtime to link…', needs: 'links.invite', icon: RadioTower, run: () => open('openInvite') },
    { label: 'Add a link…', needs: 'links.add', icon: RadioTower, run: () => open('openAddLink') },
  ],
} satisfies PageDescriptor;
