import { currentRuntime } from '../state/fleet';
import { recall, remember } from '../state/preferences';

/** A line names one runtime's bundles by their ids, so it would do something else on another. */
const KEY = `terminal.history.${currentRuntime}`;
const SIZE = 200;

/** Newest first. */
export const readHistory = (): string[] => recall(KEY)?.split('\n').filter(Boolean) ?? [];

export function addToHistory(line: string): void {
  remember(KEY, [...new Set([line, ...readHistory()])].slice(0, SIZE).join('\n'));
}
