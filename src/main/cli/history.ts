import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { defaultStorage } from '../server/options';

export const HISTORY_SIZE = 1000;

const historyFile = (): string => join(dirname(dirname(defaultStorage())), 'shell-history');
const PRIVATE = { mode: 0o600 };

/** Newest first. Without a file that can be read, the history starts empty. */
export function readHistory(): string[] {
  try {
    const lines = readFileSync(historyFile(), 'utf8').split(/\r?\n/).filter(Boolean);
    const kept = [...new Set(lines.toReversed())].slice(0, HISTORY_SIZE);
    if (lines.length > 2 * HISTORY_SIZE) writeFileSync(historyFile(), `${kept.toReversed().join('\n')}\n`, PRIVATE);
    return kept;
  } catch {
    return [];
  }
}

/** Appends, so that shells which are open together lose none of each other's lines. */
export function addToHistory(line: string): void {
  try {
    mkdirSync(dirname(historyFile()), { recursive: true });
    appendFileSync(historyFile(), `${line}\n`, PRIVATE);
  } catch {
    // On a read-only disk the history lasts as long as the shell.
  }
}
