// Words that the commands for variables, dashboards and alerts share.
import { parseDuration } from '../../../contract/monitoring/terms';
import { misuse } from './command';

export const textFlag = (flag: string | boolean | undefined): string | undefined =>
  typeof flag === 'string' ? flag : undefined;

/** In seconds. */
export function duration(text: string): number {
  const seconds = parseDuration(text);
  if (seconds === undefined) throw misuse(`"${text}" is not a duration.`, 'Write it like 90s, 15m, 6h or 7d.');
  return seconds;
}

export function decimal(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (text.trim() === '' || !Number.isFinite(Number(text)))
    throw misuse(`"${text}" is not a number.`, 'Write it like 87.5.');
  return Number(text);
}

export function oneOf<T extends string>(word: string | undefined, choices: readonly T[]): T {
  const choice = choices.find((each) => each === word);
  if (!choice) throw misuse(`"${word}" is not known here.`, `Use one of ${choices.join(', ')}.`);
  return choice;
}

/** `pid/name` or `pid/name:rate`. */
export const seriesOf = (word: string): { variable: string; rate?: boolean } =>
  word.endsWith(':rate') ? { variable: word.replace(/:rate$/, ''), rate: true } : { variable: word };

export const isoTime = (time: number): string => new Date(time).toISOString();

/** So that a bundle's text cannot pass for a row of its own. */
export const oneLine = (text: string): string => text.replaceAll('\n', '\\n');
