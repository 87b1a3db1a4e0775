import { Check, ChevronsUpDown, LayoutGrid } from 'lucide-react';
import { DropdownMenu } from 'radix-ui';
import type { ReactNode } from 'react';
import logo from '../../../resources/icons/icon.svg';
import { href } from '../state/address';
import { currentRuntime, openRuntime, runtimeUrl, useFleet } from '../state/fleet';
import { useIdentity } from '../state/identity';
import { navigate, useRoute } from '../state/route';
import popup from '../ui/popup.module.css';
import { RuntimeState } from './runtime-state';
import styles from './switcher.module.css';

/** Undefined while the host has only the one. */
export const useRuntimeName = (): string | undefined =>
  useFleet(({ rows = [] }) =>
    rows.length < 2 && currentRuntime === 'default'
      ? undefined
      : (rows.find(({ id }) => id === currentRuntime)?.name ?? currentRuntime),
  );

export function Switcher(): ReactNode {
  const { rows = [], live } = useFleet();
  const name = useRuntimeName();
  const page = useRoute((route) => route.page);
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger className={styles.trigger} aria-label={`${name ?? 'Mortise'}: switch runtime`}>
        <img src={logo} alt="" width={22} height={22} />
        <span className="truncate">{name ?? 'Mortise'}</span>
        <ChevronsUpDown aria-hidden />
      </DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content align="start" sideOffset={4} collisionPadding={8} className={popup.menu}>
          {rows.map((row) => (
            <DropdownMenu.Item
              key={row.id}
              className={`${popup.item} ${styles.runtime}`}
              aria-current={row.id === currentRuntime}
              onSelect={() => row.id !== currentRuntime && openRuntime(row.id, page)}
            >
              <Check aria-hidden />
              <span className="truncate">{row.name}</span>
              <RuntimeState row={row} live={live} />
            </DropdownMenu.Item>
          ))}
          {rows.length === 0 && currentRuntime !== 'default' && (
            <DropdownMenu.Item className={popup.item} onSelect={() => openRuntime('default', page)}>
              The default runtime
            </DropdownMenu.Item>
          )}
          <DropdownMenu.Separator className={popup.separator} />
          <DropdownMenu.Item className={popup.item} onSelect={() => navigate(href('runtimes'))}>
            <LayoutGrid aria-hidden /> All runtimes
          </DropdownMenu.Item>
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}

/** The sign-in screen has no sidebar, and the desktop no Back button. */
export function WayBack(): ReactNode {
  const name = useRuntimeName();
  const outside = useIdentity((identity) => identity !== undefined && !identity.role);
  if (!outside || currentRuntime === 'default') return null;
  return (
    <nav aria-label="Runtimes" className={styles.wayBack}>
      <a href={runtimeUrl('default', 'runtimes')}>All runtimes</a> / {name}
    </nav>
  );
}
