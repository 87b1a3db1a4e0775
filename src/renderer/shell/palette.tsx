import { Package, RotateCw } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import { create } from 'zustand';
import { href } from '../state/address';
import { useBundles } from '../state/bundles';
import { navigate } from '../state/route';
import { terminalChoice } from '../terminal/toggles';
import { type ChoiceGroup, Chooser } from '../ui/chooser';
import { Modal } from '../ui/dialog';
import { pages } from './pages';
import { restartRuntime } from './runtime-status';

export const PALETTE_KEYS = navigator.userAgent.includes('Mac') ? '⌘K' : 'Ctrl K';

export const usePaletteOpen = create<boolean>(() => false);
export const setPaletteOpen = (open: boolean): void => usePaletteOpen.setState(open, true);

function gather(): ChoiceGroup[] {
  const { rows } = useBundles.getState();
  return [
    {
      heading: 'Pages',
      choices: pages.map(({ title, icon, route }) => ({ label: title, icon, run: () => navigate(href(route)) })),
    },
    {
      heading: 'Actions',
      choices: [
        ...pages.flatMap((page) => page.commands?.() ?? []),
        terminalChoice(),
        { label: 'Restart the runtime…', icon: RotateCw, run: restartRuntime },
      ],
    },
    {
      heading: 'Bundles',
      choices: rows.map(({ id, label, version }) => ({
        label,
        icon: Package,
        hint: version,
        run: () => navigate(href('bundles', id)),
      })),
    },
  ];
}

export function Palette(): ReactNode {
  const groups = useMemo(() => gather(), []);
  const close = (): void => setPaletteOpen(false);
  return (
    <Modal title="Command palette" light onClose={close}>
      <Chooser label="Find a page, a bundle or an action" groups={groups} onChosen={close} />
    </Modal>
  );
}
