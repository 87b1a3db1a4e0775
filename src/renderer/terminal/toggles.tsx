import { SquareTerminal } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Choice } from '../ui/chooser';
import { TERMINAL_KEYS, toggleTerminal, useTerminal } from './store';

export function terminalChoice(): Choice {
  const label = `${useTerminal.getState().open ? 'Close' : 'Open'} the terminal`;
  return { label, icon: SquareTerminal, hint: TERMINAL_KEYS, run: toggleTerminal };
}

/** For the status bar. */
export function TerminalButton(): ReactNode {
  const open = useTerminal((terminal) => terminal.open);
  return (
    <button
      type="button"
      aria-expanded={open}
      aria-keyshortcuts="Control+`"
      title={TERMINAL_KEYS}
      onClick={toggleTerminal}
    >
      <SquareTerminal aria-hidden /> Terminal
    </button>
  );
}
