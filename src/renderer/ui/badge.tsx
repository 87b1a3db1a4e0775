import type { ReactNode } from 'react';
import styles from './badge.module.css';

export type Tone = 'neutral' | 'accent' | 'success' | 'warning' | 'danger';

interface Props {
  tone?: Tone;
  title?: string;
  children?: ReactNode;
}

export function Badge({ tone = 'neutral', title, children }: Props): ReactNode {
  return (
    <span className={styles.badge} data-tone={tone} title={title}>
      {children}
    </span>
  );
}

/** A dot and a word. A hollow dot tells states apart without colour. */
export function Status({ tone = 'neutral', hollow, title, children }: Props & { hollow?: boolean }): ReactNode {
  return (
    <span className={styles.status} data-tone={tone} data-hollow={hollow || undefined} title={title}>
      {children}
    </span>
  );
}
