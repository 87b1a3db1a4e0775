import { ChevronRight } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, type RefObject, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import type { Completion } from '../../contract/shell';
import { client } from '../state/client';
import { readHistory } from './history';
import { clearTerminal, runLines } from './store';
import styles from './terminal.module.css';
import { commonStart } from './transcript';

type Candidates = Completion['candidates'];

const MAX_ROWS = 5;

function CandidateList({ candidates }: { candidates: Candidates }): ReactNode {
  return (
    <div role="status">
      {candidates.length > 0 && (
        <ul aria-label="Completions" tabIndex={0} className={styles.candidates}>
          {candidates.map(({ text, label, summary }) => (
            <li key={text} title={summary}>
              {label}
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}

export function CommandLine({ field }: { field: RefObject<HTMLTextAreaElement | null> }): ReactNode {
  const [text, setText] = useState('');
  const [candidates, setCandidates] = useState<Candidates>([]);
  /** While the history is walked: its lines behind what was being typed, and which one shows. */
  const walk = useRef<{ lines: string[]; at: number }>(undefined);

  function put(next: string, cursor = next.length): void {
    flushSync(() => setText(next));
    field.current?.setSelectionRange(cursor, cursor);
    setCandidates([]);
  }
  function reset(): void {
    walk.current = undefined;
    put('');
  }
  function step(by: number): void {
    const { lines, at } = walk.current ?? { lines: [text, ...readHistory()], at: 0 };
    const line = lines[at + by];
    if (line === undefined) return;
    walk.current = { lines, at: at + by };
    put(line);
  }
  async function complete(cursor: number): Promise<void> {
    const lineStart = text.slice(0, cursor).lastIndexOf('\n') + 1;
    const found = await client.call('shell.complete', { line: text.slice(lineStart, cursor) }).catch(() => undefined);
    if (!found || field.current?.value !== text) return;
    const head = text.slice(0, lineStart + found.start) + commonStart(found.candidates.map((each) => each.text));
    if (head.length > cursor) put(head + text.slice(cursor), head.length);
    if (found.candidates.length > 1) setCandidates(found.candidates);
  }

  function actionOf({
    key,
    ctrlKey,
    shiftKey,
    currentTarget,
  }: KeyboardEvent<HTMLTextAreaElement>): (() => void) | undefined {
    const { selectionStart, selectionEnd } = currentTarget;
    if (shiftKey) return undefined;
    if (key === 'Enter') return () => (reset(), void runLines(text));
    if (key === 'Tab' && !ctrlKey) return () => void complete(selectionStart);
    if ((key === 'ArrowUp' || key === 'ArrowDown') && !text.includes('\n'))
      return () => step(key === 'ArrowUp' ? 1 : -1);
    if (key === 'Escape' && candidates.length > 0) return () => setCandidates([]);
    if (ctrlKey && key === 'l') return clearTerminal;
    return ctrlKey && key === 'c' && selectionStart === selectionEnd ? reset : undefined;
  }
  function onKeyDown(event: KeyboardEvent<HTMLTextAreaElement>): void {
    const action = event.nativeEvent.isComposing ? undefined : actionOf(event);
    if (!action) return;
    event.preventDefault();
    action();
  }

  return (
    <>
      <CandidateList candidates={candidates} />
      <label className={styles.commandLine}>
        <ChevronRight aria-hidden />
        <textarea
          ref={field}
          aria-label="Shell line"
          placeholder="Type a command, or help"
          rows={Math.min(MAX_ROWS, text.split('\n').length)}
          wrap="off"
          spellCheck={false}
          autoComplete="off"
          autoCapitalize="off"
          value={text}
          onChange={({ target }) => {
            walk.current = undefined;
            setText(target.value);
            setCandidates([]);
          }}
          onKeyDown={onKeyDown}
        />
      </label>
    </>
  );
}
