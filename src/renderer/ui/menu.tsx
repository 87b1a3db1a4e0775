import type { LucideIcon } from 'lucide-react';
import { DropdownMenu } from 'radix-ui';
import type { ReactElement, ReactNode } from 'react';
import styles from './popup.module.css';

export interface MenuItem {
  label: string;
  icon?: LucideIcon;
  danger?: boolean;
  disabled?: boolean;
  run: () => unknown;
}

/** Its child is the button that opens it. */
export function Menu({
  items,
  children,
}: {
  items: readonly (MenuItem | 'separator')[];
  children: ReactElement;
}): ReactNode {
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild>{children}</DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content align="end" sideOffset={4} collisionPadding={8} className={styles.menu}>
          {items.map((item, index) =>
            item === 'separator' ? (
              <DropdownMenu.Separator key={index} className={styles.separator} />
            ) : (
              <DropdownMenu.Item
                key={index}
                disabled={item.disabled}
                data-tone={item.danger ? 'danger' : undefined}
                className={styles.item}
                onSelect={() => void item.run()}
              >
                {item.icon && <item.icon aria-hidden />}
                {item.label}
              </DropdownMenu.Item>
            ),
          )}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}
