import type { Failure } from '../../contract/declare';

export interface Exchange {
  readonly id: number;
  readonly line: string;
  /** Until the line has ended, it has neither this nor a failure. */
  readonly text?: string;
  readonly failure?: Failure;
}

const MAX_EXCHANGES = 200;
const MAX_LINES = 2_000;
const MAX_CHARACTERS = 300_000;

/** The end of a long answer, which is where a log has its news. */
export function clipped(text: string): string {
  const kept = text.slice(-MAX_CHARACTERS).split('\n').slice(-MAX_LINES).join('\n');
  return kept === text ? text : `… The start is left out. "mortise exec" prints all of it.\n${kept}`;
}

/** Drops the oldest, so that all together hold little more than the longest answer may. */
export function bounded(exchanges: readonly Exchange[]): Exchange[] {
  const kept: Exchange[] = [];
  let [lines, characters] = [0, 0];
  for (const exchange of exchanges.slice(-MAX_EXCHANGES).reverse()) {
    const text = exchange.line + (exchange.text ?? exchange.failure?.message ?? '');
    lines += text.split('\n').length;
    characters += text.length;
    if (kept.length > 0 && (lines > 2 * MAX_LINES || characters > 2 * MAX_CHARACTERS)) break;
    kept.unshift(exchange);
  }
  return kept;
}

export function commonStart([first = '', ...rest]: readonly string[]): string {
  const characters = [...first];
  while (!rest.every((text) => text.startsWith(characters.join('')))) characters.pop();
  return characters.join('');
}
