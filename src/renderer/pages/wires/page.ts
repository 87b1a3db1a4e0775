import { Cable, Plus } from 'lucide-react';
import { lazy } from 'react';
import type { PageDescriptor } from '../../shell/pages';
import { href } from '../../state/address';
import { navigate } from '../../state/route';

async function newWire(): Promise<void> {
  navigate(href('wires'));
  (await import('./new-wire-dialog')).openNewWire();
}

export default {
  route: 'wires',
  title: 'Wires',
  icon: Cable,
  group: 'Configure',
  order: 20,
  component: lazy(() => import('./wires-page')),
  commands: () => [{ label: 'New wire…', needs: 'wires.create', icon: Plus, run: newWire }],
} satisfies PageDescriptor;
