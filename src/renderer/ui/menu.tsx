import type { LucideIcon } from 'lucide-react';
import { DropdownMenu } from 'radix-ui';
import { cloneElement, type ReactElement, type ReactNode } from 'react';
import { type Need, useRefusal } from '../state/roles';
import styles from './popup.module.css';

export interface MenuItem {
  label: string;
  icon?: LucideIcon;
  danger?: boolean;
  disabled?: boolean;
  needs?: Need;
  run: () => unknown;
}

function Item({ label, icon: Icon, danger, disabled, needs, run }: MenuItem): ReactNode {
  const refusal = useRefusal(needs);
  return (
    <DropdownMenu.Item
      disabled={disabled || refusal !== undefined}
      title={refusal}
      data-tone={danger ? 'danger' : undefined}
      className={styles.item}
      onSelect={() => void run()}
    >
      {Icon && <Icon aria-hidden />}
      {label}
    </DropdownMenu.Item>
  );
}

/** Its child is the button that opens it. */
export function Menu({
  items,
  children,
}: {
  items: readonly (MenuItem | 'separator')[];
  children: ReactElement<{ needs?: Need }>;
}): ReactNode {
  const [needs, ...others] = new Set(items.flatMap((item) => (item === 'separator' ? [] : [item.needs])));
  // A menu with nothing that the role may choose does not open.
  if (useRefusal(others.length === 0 ? needs : undefined)) return cloneElement(children, { needs });
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild>{children}</DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content align="end" sideOffset={4} collisionPadding={8} className={styles.menu}>
          {items.map((item, index) =>
            item === 'separator' ? (
              <DropdownMenu.Separator key={index} className={styles.separator} />
            ) : (
              <Item key={index} {...item} />
            ),
          )}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}
