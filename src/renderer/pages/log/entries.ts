import type { LogEntry } from '../../../contract/log';
import type { Tone } from '../../ui/badge';
import { formatDateTime, formatTime } from '../../ui/text';

export type Level = LogEntry['level'];

export const LEVEL_TONES: Record<Level, Tone> = {
  AUDIT: 'accent',
  ERROR: 'danger',
  WARN: 'warning',
  INFO: 'neutral',
  DEBUG: 'neutral',
  TRACE: 'neutral',
};

export const MAX_ENTRIES = 10_000;
export const MAX_CHARACTERS = 8_000_000;

/** Appends what is newer than the last kept entry, and drops the oldest beyond the limits. */
export function append(kept: readonly LogEntry[], added: readonly LogEntry[]): LogEntry[] {
  const last = kept.at(-1)?.sequence ?? -1;
  const all = kept.concat(added.filter(({ sequence }) => sequence > last)).slice(-MAX_ENTRIES);
  let room = MAX_CHARACTERS;
  const overflow = all.findLastIndex(({ message, stack = '' }) => (room -= message.length + stack.length) < 0);
  return all.slice(Math.min(overflow + 1, all.length - 1));
}

export const timestampOf = (time: number): string => formatDateTime(time) + formatTime(time).slice(8);

export const entryText = ({ time, level, bundle, message, stack }: LogEntry): string =>
  `${timestampOf(time)} ${level.padEnd(5)} [${bundle}] ${message}${stack ? `\n${stack}` : ''}`;
