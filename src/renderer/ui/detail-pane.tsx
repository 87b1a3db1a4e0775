import { X } from 'lucide-react';
import { type KeyboardEvent, type PointerEvent, type ReactNode, useRef, useState } from 'react';
import { recall, remember } from '../state/preferences';
import { IconButton } from './button';
import styles from './detail-pane.module.css';
import { Dotted } from './dotted';

interface Props {
  /** Names the pane for screen readers, and the width that is remembered for it. */
  label: string;
  title: ReactNode;
  subtitle?: ReactNode;
  actions?: ReactNode;
  /** Its share of the page's width, in percent. */
  defaultShare?: number;
  onClose?: () => void;
  /** Tabs, or a PaneBody. */
  children: ReactNode;
}

/** What a pane is opened from: a table, a tree, or the chosen part of a graph. */
const OPENERS = '[role=grid], [role=tree], [aria-pressed=true], button[data-selected], .react-flow__node.selected';
const MIN_SHARE = 25;
const MAX_SHARE = 70;

function Resizer({ share, onChange }: { share: number; onChange: (share: number) => void }): ReactNode {
  const set = (next: number): void => onChange(Math.min(MAX_SHARE, Math.max(MIN_SHARE, next)));
  function drag({ currentTarget, pointerId, clientX }: PointerEvent): void {
    const page = currentTarget.parentElement?.parentElement?.getBoundingClientRect();
    if (page && currentTarget.hasPointerCapture(pointerId)) set((100 * (page.right - clientX)) / page.width);
  }
  return (
    <div
      role="separator"
      aria-label="Resize the pane"
      aria-orientation="vertical"
      aria-valuemin={MIN_SHARE}
      aria-valuemax={MAX_SHARE}
      aria-valuenow={Math.round(share)}
      tabIndex={0}
      className={styles.resizer}
      onPointerDown={(event) => {
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={drag}
      onKeyDown={({ key }) => {
        if (key === 'ArrowLeft' || key === 'ArrowRight') set(share + (key === 'ArrowLeft' ? 3 : -3));
      }}
    />
  );
}

export function DetailPane({
  label,
  title,
  subtitle,
  actions,
  defaultShare = 46,
  onClose,
  children,
}: Props): ReactNode {
  const pane = useRef<HTMLElement>(null);
  const storageKey = `pane:${label}`;
  const [share, setShare] = useState(() => Number(recall(storageKey)) || defaultShare);

  function resize(next: number): void {
    setShare(next);
    remember(storageKey, String(next));
  }
  function close(): void {
    pane.current?.previousElementSibling?.querySelector<HTMLElement>(OPENERS)?.focus();
    onClose?.();
  }
  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === 'Escape' && !event.defaultPrevented && onClose) close();
  }

  return (
    <section ref={pane} aria-label={label} className={styles.pane} style={{ width: `${share}%` }} onKeyDown={onKeyDown}>
      <Resizer share={share} onChange={resize} />
      <header className={styles.header}>
        <h2>
          <Dotted>{title}</Dotted>
        </h2>
        {onClose && <IconButton label="Close the pane" icon={X} onClick={close} />}
        {subtitle && <div className={styles.subtitle}>{subtitle}</div>}
        {actions && <div className={styles.actions}>{actions}</div>}
      </header>
      {children}
    </section>
  );
}

export function PaneBody({ children }: { children: ReactNode }): ReactNode {
  return (
    <div tabIndex={0} className={styles.body}>
      {children}
    </div>
  );
}
