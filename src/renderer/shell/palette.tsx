import { LifeBuoy, Package, RotateCw, Server } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import { create } from 'zustand';
import { bundleHint } from '../pages/regions/membership';
import { href } from '../state/address';
import { useBundles } from '../state/bundles';
import { currentRuntime, openRuntime, useFleet } from '../state/fleet';
import { useIdentity } from '../state/identity';
import { refusalOf } from '../state/roles';
import { navigate, useRoute } from '../state/route';
import { terminalChoice } from '../terminal/toggles';
import { type Choice, type ChoiceGroup, Chooser } from '../ui/chooser';
import { Modal } from '../ui/dialog';
import { pages } from './pages';
import { stateOf } from './runtime-state';
import { restartRuntime } from './runtime-status';

export const PALETTE_KEYS = navigator.userAgent.includes('Mac') ? '⌘K' : 'Ctrl K';

export const usePaletteOpen = create<boolean>(() => false);
export const setPaletteOpen = (open: boolean): void => usePaletteOpen.setState(open, true);

function gather(): ChoiceGroup[] {
  const { rows } = useBundles.getState();
  const { rows: runtimes = [], live } = useFleet.getState();
  const actions: Choice[] = [
    ...pages.flatMap((page) => page.commands?.() ?? []),
    terminalChoice(),
    { label: 'Restart the runtime…', icon: RotateCw, needs: 'runtime.restart', run: () => restartRuntime() },
    { label: 'Restart in safe mode…', icon: LifeBuoy, needs: 'runtime.restart', run: () => restartRuntime(true) },
  ];
  return [
    {
      heading: 'Pages',
      choices: pages.map(({ title, icon, route }) => ({ label: title, icon, run: () => navigate(href(route)) })),
    },
    { heading: 'Actions', choices: actions.filter(({ needs }) => !refusalOf(needs, useIdentity.getState())) },
    {
      heading: 'Runtimes',
      choices: runtimes
        .filter(({ id }) => id !== currentRuntime)
        .map((row) => ({
          label: `Switch to ${row.name}`,
          icon: Server,
          hint: live ? stateOf(row)[1] : undefined,
          run: () => openRuntime(row.id, useRoute.getState().page),
        })),
    },
    {
      heading: 'Bundles',
      choices: rows.map((bundle) => ({
        label: bundle.label,
        icon: Package,
        hint: bundleHint(bundle),
        run: () => navigate(href('bundles', bundle.id)),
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
