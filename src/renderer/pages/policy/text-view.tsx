import { type ReactNode, useId, useMemo, useRef } from 'react';
import { useHasRole } from '../../state/identity';
import type { Tone } from '../../ui/badge';
import { List } from '../../ui/content';
import { ToneIcon } from '../../ui/feedback';
import styles from './policy.module.css';
import { textOf } from './rows';
import { editText, usePolicy, useRows } from './store';

/** As in the style sheet. */
const LINE_HEIGHT = 20;

interface Remark {
  tone: Tone;
  line?: number;
  message: string;
}

function useRemarks(): Remark[] {
  const reading = usePolicy(({ draft }) => draft?.typed?.reading);
  const { error, warnings = [] } = reading ?? {};
  if (!error) return warnings.map((warning) => ({ ...warning, tone: 'warning' }));
  const message = `${error.message.replace(/^Line \d+: /, '')} ${error.remedy ?? ''}`;
  return [{ tone: 'danger', line: error.line, message }];
}

export function TextView(): ReactNode {
  const remarksId = useId();
  const area = useRef<HTMLTextAreaElement>(null);
  const gutter = useRef<HTMLDivElement>(null);
  const rows = useRows();
  const admin = useHasRole('admin');
  const typed = usePolicy(({ draft }) => draft?.typed?.text);
  const text = useMemo(() => typed ?? textOf(rows), [typed, rows]);
  const lines = text.split('\n');
  const remarks = useRemarks();

  function goTo(line: number): void {
    if (!area.current) return;
    const start = lines.slice(0, line - 1).reduce((sum, { length }) => sum + length + 1, 0);
    area.current.focus();
    area.current.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
    area.current.scrollTop = line * LINE_HEIGHT - area.current.clientHeight / 2;
  }
  return (
    <>
      <div className={styles.editor}>
        <div aria-hidden ref={gutter} className={styles.gutter}>
          {remarks.map(
            ({ line, tone }, index) =>
              line && <i key={index} data-tone={tone} style={{ top: (line - 1) * LINE_HEIGHT }} />,
          )}
          <pre>{lines.map((_, index) => index + 1).join('\n')}</pre>
        </div>
        <textarea
          ref={area}
          aria-label="Policy text"
          aria-invalid={remarks[0]?.tone === 'danger'}
          aria-describedby={remarksId}
          spellCheck={false}
          readOnly={!admin}
          wrap="off"
          value={text}
          onChange={({ target }) => void editText(target.value)}
          onScroll={({ currentTarget }) => gutter.current?.scrollTo(0, currentTarget.scrollTop)}
        />
      </div>
      <div id={remarksId} role="group" aria-label="Remarks" aria-live="polite" className={styles.remarks}>
        {remarks.length === 0 && (
          <p className="muted">The table follows the text. Comments are read, but not stored.</p>
        )}
        <List items={remarks} variant="plain">
          {({ tone, line, message }) => (
            <div className={styles.remark}>
              <ToneIcon tone={tone} />
              {line && (
                <button type="button" onClick={() => goTo(line)}>
                  Line {line}
                </button>
              )}
              <span className="wrap">{message}</span>
            </div>
          )}
        </List>
      </div>
    </>
  );
}
