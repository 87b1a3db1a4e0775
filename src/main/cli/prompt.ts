// `mortise shell` on a terminal.
import { type CompleterResult, createInterface } from 'node:readline';
import type { Completion } from '../../contract/shell';
import type { Connection } from './connection';
import { addToHistory, HISTORY_SIZE, readHistory } from './history';
import { printOutput, runLine } from './lines';
import { printError } from './report';

export const isExit = (line: string): boolean => /^\s*(exit|quit)\s*$/.test(line);

/** Readline pauses until it has an answer, so a runtime that is busy must not hold it for long. */
const COMPLETION_MS = 2000;

async function complete({ call }: Connection, line: string): Promise<CompleterResult> {
  const none: Completion = { start: line.length, candidates: [] };
  const { start, candidates } = await Promise.race([
    call('shell.complete', { line, cwd: process.cwd() }).catch(() => none),
    new Promise<Completion>((resolve) => setTimeout(resolve, COMPLETION_MS, none).unref()),
  ]);
  return [candidates.map(({ text }) => text), line.slice(start)];
}

/** Only the runtime knows which lines hold a secret. One that it has not judged is not kept. */
async function remember({ call }: Connection, line: string, recalled: string[]): Promise<void> {
  const masked = await call('shell.mask', { line }).catch(() => undefined);
  if (masked?.line === line && /^\S/.test(line)) addToHistory(line);
  else if (recalled.includes(line)) recalled.splice(recalled.indexOf(line), 1);
}

/** Settles at Ctrl+D, at `exit`, or when `stopped` does. */
export async function promptUntilExit(connection: Connection, stopped: Promise<void>): Promise<void> {
  const terminal = createInterface({
    input: process.stdin,
    output: process.stdout,
    prompt: 'mortise> ',
    history: readHistory(),
    historySize: HISTORY_SIZE,
    removeHistoryDuplicates: true,
    completer: (line: string, done: (error: null, result: CompleterResult) => void) =>
      void complete(connection, line).then((result) => done(null, result)),
  });
  let recalled: string[] = [];
  terminal.on('history', (lines) => (recalled = lines));
  let open = true;
  let stopWaiting: (() => void) | undefined;
  terminal.on('close', () => (open = false));
  terminal.on('SIGINT', () => {
    if (stopWaiting) return stopWaiting();
    const hint = terminal.line === '' ? '  (Ctrl+D or "exit" leaves)' : '';
    terminal.write(null, { ctrl: true, name: 'e' });
    // The abandoned line stays on the screen, as in other shells.
    console.log(`^C${hint}`);
    Object.assign(terminal, { line: '', cursor: 0, prevRows: 0, historyIndex: -1 });
    terminal.prompt();
  });
  void stopped.then(() => {
    terminal.close();
    stopWaiting?.();
  });

  async function run(line: string): Promise<void> {
    const { promise: interrupted, resolve } = Promise.withResolvers<{ text: string }>();
    stopWaiting = () => resolve({ text: '^C  (no longer waiting; the line may still take effect)' });
    const answer = remember(connection, line, recalled).then(() => runLine(connection.call, line));
    await Promise.race([answer, interrupted]).then(({ text }) => printOutput(text), printError);
    stopWaiting = undefined;
  }

  console.log(`${connection.description}\n"help" lists the commands, Tab completes, and Ctrl+D leaves.`);
  terminal.prompt();
  for await (const line of terminal) {
    if (isExit(line)) return terminal.close();
    if (line.trim() !== '') await run(line);
    if (open) terminal.prompt(true);
  }
  console.log();
}
