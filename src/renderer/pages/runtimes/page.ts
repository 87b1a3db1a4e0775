import { Link2, Plus, Server } from 'lucide-react';
import { lazy } from 'react';
import type { PageDescriptor } from '../../shell/pages';
import { useFleet } from '../../state/fleet';

const dialogs = () => import('./dialogs');

export default {
  route: 'runtimes',
  title: 'Runtimes',
  icon: Server,
  group: 'Host',
  order: 10,
  component: lazy(() => import('./runtimes-page')),
  useBadge: () => ({
    count: useFleet(
      ({ rows = [] }) => rows.filter(({ state }) => ['failed', 'lost', 'refused'].includes(state)).length,
    ),
    meaning: 'in trouble',
    tone: 'danger',
  }),
  commands: () =>
    useFleet.getState().manages
      ? [
          { label: 'New runtime…', icon: Plus, run: async () => (await dialogs()).askToCreate() },
          { label: 'Attach to a server…', icon: Link2, run: async () => (await dialogs()).askToAttach() },
        ]
      : [],
} satisfies PageDescriptor;
