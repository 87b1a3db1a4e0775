import { messageOf } from '../../../api/errors';

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Whether `text` is wrong in a way that no continuation could mend. */
function isBeyondMending(text: string): boolean {
  try {
    JSON.parse(text);
    return false;
  } catch (error) {
    const position = /at position (\d+)/.exec(messageOf(error))?.[1];
    return position === undefined ? !messageOf(error).includes('end of JSON') : Number(position) < text.length;
  }
}

/** The line where invalid JSON goes wrong. V8 gives a position for only some faults, so this bisects. */
export function faultyJsonLine(text: string): number {
  const lines = text.trimEnd().split(/\r\n|\r|\n/);
  let [low, high] = [1, lines.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isBeyondMending(`${lines.slice(0, middle).join('\n')}\n`)) high = middle;
    else low = middle + 1;
  }
  return low;
}

export const JSON_REMEDY = 'Look there for a missing quote or comma, a comma before a closing bracket, or a comment.';
