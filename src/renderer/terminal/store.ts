import { create } from 'zustand';
import { client, failureOf } from '../state/client';
import { useIdentity } from '../state/identity';
import { addToHistory } from './history';
import { passwordLine } from '../../contract/shell-words';
import { askForPassword } from './passwords';
import { bounded, clipped, type Exchange } from './transcript';

export const TERMINAL_KEYS = 'Ctrl `';

interface Terminal {
  open: boolean;
  exchanges: readonly Exchange[];
}

export const useTerminal = create<Terminal>(() => ({ open: false, exchanges: [] }));

export const toggleTerminal = (): void => useTerminal.setState(({ open }) => ({ open: !open }));
export const clearTerminal = (): void => useTerminal.setState({ exchanges: [] });

// What one user was shown is not for the next.
useIdentity.subscribe((now, before) => now?.user !== before?.user && clearTerminal());

let count = 0;

function amend(id: number, change: Partial<Exchange>): void {
  useTerminal.setState(({ exchanges }) => ({
    exchanges: bounded(exchanges.map((each) => (each.id === id ? { ...each, ...change } : each))),
  }));
}

/** Says whether it succeeded. */
async function runLine(line: string): Promise<boolean> {
  const id = ++count;
  // Until the runtime has said what is secret in it, only the first word shows.
  const first = line.trim().replace(/\s.*/, ' …');
  useTerminal.setState(({ exchanges }) => ({ exchanges: bounded([...exchanges, { id, line: first }]) }));
  try {
    const masked = await client.call('shell.mask', { line });
    amend(id, masked);
    if (masked.line === line && /^\S/.test(line)) addToHistory(line);
    const asking = passwordLine(line);
    amend(id, {
      text: asking ? await askForPassword(asking) : clipped((await client.call('shell.run', { line })).text),
    });
    return true;
  } catch (error) {
    const failure = failureOf(error);
    amend(id, { failure: { ...failure, message: clipped(failure.message) } });
    return false;
  }
}

/** Several lines, as when pasted, run in turn until one fails. */
export async function runLines(text: string): Promise<void> {
  for (const line of text.split(/\r\n?|\n/).filter((each) => each.trim() !== '')) {
    if (line.trim() === 'clear') clearTerminal();
    else if (/^\s*(exit|quit)\s*$/.test(line)) return useTerminal.setState({ open: false });
    else if (!(await runLine(line))) return;
  }
}
