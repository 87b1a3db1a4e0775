import { ChevronRight } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import styles from './content.module.css';
import { Dotted } from './dotted';
import { classes, formatNumber } from './text';

export function Section({ title, count, children }: { title: string; count?: number; children: ReactNode }): ReactNode {
  return (
    <section className={styles.section}>
      <h3>
        {title} {count !== undefined && <span className="muted numeric">{formatNumber(count)}</span>}
      </h3>
      {children}
    </section>
  );
}

/** Pairs whose value is undefined are left out. `stacked` suits long keys. */
export function KeyValues({
  items,
  stacked,
}: {
  items: readonly (readonly [string, ReactNode])[];
  stacked?: boolean;
}): ReactNode {
  return (
    <dl className={classes(styles.pairs, stacked && styles.stacked)}>
      {items.map(
        ([key, value], index) =>
          value !== undefined && (
            <div key={index}>
              <dt>{key}</dt>
              <dd>
                <Dotted>{value}</Dotted>
              </dd>
            </div>
          ),
      )}
    </dl>
  );
}

export function CodeBlock({ label, text }: { label: string; text: string }): ReactNode {
  return (
    <pre role="group" aria-label={label} tabIndex={0} className={styles.code}>
      {text}
    </pre>
  );
}

/** Its content is rendered only while it is open. */
export function Disclosure({ summary, children }: { summary: ReactNode; children: ReactNode }): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <div className={styles.disclosure}>
      <button type="button" aria-expanded={open} onClick={() => setOpen(!open)}>
        <ChevronRight aria-hidden />
        {summary}
      </button>
      {open && <div>{children}</div>}
    </div>
  );
}

interface ListProps<T> {
  items: readonly T[];
  children: (item: T) => ReactNode;
  /** How many to show before asking. */
  limit?: number;
  /** `ruled` draws a line between the items. */
  variant?: 'ruled' | 'plain';
}

const MORE_AT_ONCE = 200;

/** A list for panes and dialogs, which shows the first items of a long one and the rest on demand. */
export function List<T>({ items, children, limit = 50, variant = 'ruled' }: ListProps<T>): ReactNode {
  const [extra, setExtra] = useState(0);
  // A button for one more item would take as much room as the item.
  const shown = items.length <= limit + extra + 1 ? items.length : limit + extra;
  const hidden = items.length - shown;
  return (
    <ul className={styles[variant]}>
      {items.slice(0, shown).map((item, index) => (
        <li key={index}>{children(item)}</li>
      ))}
      {hidden > 0 && (
        <li>
          <button type="button" className={styles.more} onClick={() => setExtra(extra + MORE_AT_ONCE)}>
            Show {hidden > MORE_AT_ONCE + 1 && `${MORE_AT_ONCE} of `}
            {formatNumber(hidden)} more
          </button>
        </li>
      )}
    </ul>
  );
}
