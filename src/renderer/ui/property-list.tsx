import type { ReactNode } from 'react';
import { List } from './content';
import { Dotted } from './dotted';
import styles from './property-list.module.css';

export function PropertyList({ items }: { items: readonly { key: string; value: string; type: string }[] }): ReactNode {
  if (items.length === 0) return <p className="muted">It has none.</p>;
  return (
    <List items={items}>
      {({ key, value, type }) => (
        <div className={styles.entry}>
          <code className="muted">
            <Dotted>{key}</Dotted>
          </code>
          <code>
            <Dotted>{value}</Dotted>
          </code>
          <small className="muted">{type}</small>
        </div>
      )}
    </List>
  );
}
