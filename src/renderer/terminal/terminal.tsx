import { ChevronRight, Eraser, X } from 'lucide-react';
import {
  type KeyboardEvent,
  memo,
  type PointerEvent,
  type ReactNode,
  useEffect,
  useLayoutEffect,
  useRef,
  useState,
} from 'react';
import { recall, remember } from '../state/preferences';
import { IconButton, Spinner } from '../ui/button';
import { CommandLine } from './command-line';
import { clearTerminal, toggleTerminal, useTerminal } from './store';
import styles from './terminal.module.css';
import type { Exchange } from './transcript';

/** Of the height that it shares with the page, in percent. */
const SHARE = { least: 20, usual: 38, most: 80, step: 4 };
const SHARE_KEY = 'terminal.share';

function Divider({ share, resize }: { share: number; resize: (share: number) => void }): ReactNode {
  function drag({ currentTarget, pointerId, clientY }: PointerEvent): void {
    const room = currentTarget.closest('main')?.getBoundingClientRect();
    if (room && currentTarget.hasPointerCapture(pointerId)) resize((100 * (room.bottom - clientY)) / room.height);
  }
  function grab(event: PointerEvent): void {
    event.preventDefault();
    event.currentTarget.setPointerCapture(event.pointerId);
  }
  return (
    <div
      role="separator"
      aria-label="Resize the terminal"
      aria-valuemin={SHARE.least}
      aria-valuemax={SHARE.most}
      aria-valuenow={Math.round(share)}
      tabIndex={0}
      className={styles.divider}
      onPointerDown={grab}
      onPointerMove={drag}
      onKeyDown={({ key }) => resize(share + SHARE.step * (Number(key === 'ArrowUp') - Number(key === 'ArrowDown')))}
    />
  );
}

const ExchangeView = memo(function ExchangeView({ line, text, failure }: Exchange): ReactNode {
  return (
    <div className={styles.exchange}>
      <p className={styles.echo}>
        {text === undefined && !failure ? <Spinner /> : <ChevronRight aria-hidden />}
        <span className="wrap">{line}</span>
      </p>
      {text && <pre>{text}</pre>}
      {failure && <pre className={styles.failure}>{[failure.message, failure.stack].filter(Boolean).join('\n')}</pre>}
      {failure?.remedy && <pre className={styles.remedy}>{failure.remedy}</pre>}
    </div>
  );
});

function Pane(): ReactNode {
  const exchanges = useTerminal((terminal) => terminal.exchanges);
  const [share, setShare] = useState(() => Number(recall(SHARE_KEY)) || SHARE.usual);
  const output = useRef<HTMLDivElement>(null);
  const field = useRef<HTMLTextAreaElement>(null);

  useLayoutEffect(() => void output.current?.scrollTo(0, 0), [exchanges]);
  useEffect(() => {
    const opener = document.activeElement;
    // The palette, which may have opened the pane, holds on to the focus until it has gone.
    const timer = setTimeout(() => field.current?.focus());
    return () => {
      clearTimeout(timer);
      if (document.activeElement !== document.body) return;
      const usable = opener instanceof HTMLElement && opener.isConnected && opener !== document.body;
      (usable ? opener : document.querySelector('main'))?.focus();
    };
  }, []);

  function resize(wanted: number): void {
    const next = Math.min(SHARE.most, Math.max(SHARE.least, wanted));
    setShare(next);
    remember(SHARE_KEY, String(next));
  }
  function onKeyDown({ key, defaultPrevented }: KeyboardEvent): void {
    if (key === 'Escape' && !defaultPrevented) toggleTerminal();
  }

  return (
    <section aria-label="Terminal" className={styles.terminal} style={{ height: `${share}%` }} onKeyDown={onKeyDown}>
      <Divider share={share} resize={resize} />
      <header className={styles.header}>
        <h2>Terminal</h2>
        <p className="muted truncate">
          <kbd>Tab</kbd> completes <kbd>↑</kbd> recalls <kbd>Esc</kbd> closes
        </p>
        <span className="spacer" />
        <IconButton label="Clear the terminal" icon={Eraser} onClick={clearTerminal} />
        <IconButton label="Close the terminal" icon={X} onClick={toggleTerminal} />
      </header>
      <div
        ref={output}
        role="log"
        aria-label="Output"
        tabIndex={0}
        className={styles.output}
        onClick={() => getSelection()?.isCollapsed !== false && field.current?.focus()}
      >
        <div>
          {exchanges.map((exchange) => (
            <ExchangeView key={exchange.id} {...exchange} />
          ))}
        </div>
      </div>
      <CommandLine field={field} />
    </section>
  );
}

/** By the key's place too, since the character is a dead key in many layouts. */
function onShortcut(event: globalThis.KeyboardEvent): void {
  if (!event.ctrlKey || event.altKey || (event.key !== '`' && event.code !== 'Backquote')) return;
  event.preventDefault();
  if (!document.querySelector('[role=dialog]')) toggleTerminal();
}

export function Terminal(): ReactNode {
  useEffect(() => {
    addEventListener('keydown', onShortcut);
    return () => removeEventListener('keydown', onShortcut);
  }, []);
  return useTerminal(({ open }) => open) && <Pane />;
}
