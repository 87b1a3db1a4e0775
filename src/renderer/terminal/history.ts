import { recall, remember } from '../state/preferences';

const KEY = 'terminal.history';
const SIZE = 200;

/** Newest first. */
export const readHistory = (): string[] => recall(KEY)?.split('\n').filter(Boolean) ?? [];

export function addToHistory(line: string): void {
  remember(KEY, [...new Set([line, ...readHistory()])].slice(0, SIZE).join('\n'));
}
