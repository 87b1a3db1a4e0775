import type { ReactNode } from 'react';
import styles from './page.module.css';

interface PageProps {
  title: string;
  /** A count or a short fact, beside the title. */
  summary?: ReactNode;
  actions?: ReactNode;
  /** Search and filters. */
  toolbar?: ReactNode;
  /** Notices that concern the whole page. */
  notices?: ReactNode;
  /** A DetailPane, if one is open. */
  detail?: ReactNode;
  /** A SelectionBar, while rows are selected. */
  footer?: ReactNode;
  children: ReactNode;
}

export function Page({ title, summary, actions, toolbar, notices, detail, footer, children }: PageProps): ReactNode {
  return (
    <div className={styles.page}>
      <header className={styles.header}>
        <h1>{title}</h1>
        <span className="muted numeric truncate">{summary}</span>
        <span className="spacer" />
        {actions}
      </header>
      {toolbar && <div className={styles.toolbar}>{toolbar}</div>}
      <div className={styles.notices}>{notices}</div>
      <div className={styles.split}>
        <div className={styles.content}>{children}</div>
        {detail}
      </div>
      {footer}
    </div>
  );
}

/** Actions on the selected rows, below a page's table. */
export function SelectionBar({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <div role="group" aria-label="Selection" className={styles.selection}>
      <strong role="status" className="numeric">
        {label}
      </strong>
      {children}
    </div>
  );
}
