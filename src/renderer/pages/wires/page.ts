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
  group: 'Runtime',
  order: 30,
  component: lazy(() => import('./wires-page')),
  commands: () => [{ label: 'New wire…', icon: Plus, run: newWire }],
} satisfies PageDescriptor;
