import { CircleAlert, CircleCheck, Info, type LucideIcon, TriangleAlert } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import type { Failure } from '../../contract/declare';
import type { Query } from '../state/use-query';
import type { Tone } from './badge';
import { Spinner } from './button';
import { CodeBlock, Disclosure } from './content';
import styles from './feedback.module.css';

const ICONS: Record<Tone, LucideIcon> = {
  neutral: Info,
  accent: Info,
  success: CircleCheck,
  warning: TriangleAlert,
  danger: CircleAlert,
};

export function ToneIcon({ tone, icon: Icon = ICONS[tone] }: { tone: Tone; icon?: LucideIcon }): ReactNode {
  return <Icon aria-hidden data-tone={tone} className={styles.toneIcon} />;
}

interface NoticeProps {
  tone?: Tone;
  icon?: LucideIcon;
  title?: string;
  action?: ReactNode;
  children?: ReactNode;
}

export function Notice({ tone = 'neutral', icon, title, action, children }: NoticeProps): ReactNode {
  return (
    <div className={styles.notice} data-tone={tone} role={tone === 'danger' ? 'alert' : undefined}>
      <ToneIcon tone={tone} icon={icon} />
      <div className={styles.noticeBody}>
        {title && <strong>{title}</strong>}
        {children}
      </div>
      {action && <div className={styles.noticeAction}>{action}</div>}
    </div>
  );
}

/** The cause, the remedy, and the stack if a bundle threw. */
export function FailureText({ failure }: { failure: Failure }): ReactNode {
  return (
    <>
      <p className={styles.message}>{failure.message}</p>
      {failure.remedy && <p className="muted wrap">{failure.remedy}</p>}
      {failure.stack && (
        <Disclosure summary="Stack trace">
          <CodeBlock label="Stack trace" text={failure.stack} />
        </Disclosure>
      )}
    </>
  );
}

export function ErrorNotice({
  failure,
  ...rest
}: { failure: Failure } & Pick<NoticeProps, 'title' | 'action'>): ReactNode {
  return (
    <Notice tone="danger" {...rest}>
      <FailureText failure={failure} />
    </Notice>
  );
}

interface EmptyProps {
  icon: LucideIcon;
  tone?: Tone;
  title: string;
  /** What to do about it. */
  children?: ReactNode;
  actions?: ReactNode;
}

export function EmptyState({ icon: Icon, tone = 'neutral', title, children, actions }: EmptyProps): ReactNode {
  return (
    <div className={styles.empty}>
      <span className={styles.emblem} data-tone={tone}>
        <Icon aria-hidden />
      </span>
      <h2>{title}</h2>
      {children && <p>{children}</p>}
      {actions && <div className={styles.actions}>{actions}</div>}
    </div>
  );
}

/** With no `total`, the length of the work is unknown. */
export function Progress({ label, done = 0, total }: { label: string; done?: number; total?: number }): ReactNode {
  return (
    <div
      role="progressbar"
      aria-label={label}
      aria-valuemax={total || undefined}
      aria-valuenow={total ? done : undefined}
      className={styles.progress}
    >
      <div style={total ? { width: `${(100 * done) / total}%` } : undefined} />
    </div>
  );
}

/** True once `active` has held for a while, so that quick work shows nothing. */
export function useLasting(active: boolean, milliseconds: number): boolean {
  const [lasted, setLasted] = useState(false);
  useEffect(() => {
    if (!active) return;
    const timer = setTimeout(() => setLasted(true), milliseconds);
    return () => {
      clearTimeout(timer);
      setLasted(false);
    };
  }, [active, milliseconds]);
  return active && lasted;
}

export function Loading({ label = 'Loading…' }: { label?: string }): ReactNode {
  const shown = useLasting(true, 200);
  return (
    <div role="status" aria-busy className={styles.loading}>
      {shown && (
        <>
          <Spinner /> {label}
        </>
      )}
    </div>
  );
}

/** A query's answer, its failure, or a sign that it is on its way. */
export function Loaded<T>({ query, children }: { query: Query<T>; children: (data: T) => ReactNode }): ReactNode {
  if (query.failure) return <ErrorNotice failure={query.failure} />;
  return query.data === undefined ? <Loading /> : children(query.data);
}
