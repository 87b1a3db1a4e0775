import { Tabs as Radix } from 'radix-ui';
import type { ReactNode } from 'react';
import pane from './detail-pane.module.css';
import styles from './tabs.module.css';

export interface Tab {
  value: string;
  label: string;
  count?: number;
  content: ReactNode;
}

/** An unknown `value` shows the first tab. */
export function Tabs({
  label,
  tabs,
  value,
  onChange,
}: {
  label: string;
  tabs: readonly Tab[];
  value: string;
  onChange: (value: string) => void;
}): ReactNode {
  const current = tabs.find((tab) => tab.value === value) ?? tabs[0];
  if (!current) return null;
  return (
    <Radix.Root value={current.value} onValueChange={onChange} className={styles.tabs}>
      <Radix.List aria-label={label} className={styles.list}>
        {tabs.map((tab) => (
          <Radix.Trigger key={tab.value} value={tab.value} className={styles.tab}>
            {tab.label} {tab.count ? <span className={styles.count}>{tab.count}</span> : null}
          </Radix.Trigger>
        ))}
      </Radix.List>
      <Radix.Content key={current.value} value={current.value} className={pane.body}>
        {current.content}
      </Radix.Content>
    </Radix.Root>
  );
}
