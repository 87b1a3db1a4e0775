import { messageOf } from '../../../api/errors';
import { lineAt } from '../text';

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
export function faultyJsonLine(source: string): number {
  const text = `${source.trimEnd().replace(/\r\n?/g, '\n')}\n`;
  let [low, high] = [0, text.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    const end = text.indexOf('\n', middle) + 1;
    if (isBeyondMending(text.slice(0, end))) high = middle === 0 ? 0 : text.lastIndexOf('\n', middle - 1) + 1;
    else low = end;
  }
  return lineAt(text, high);
}

export const JSON_REMEDY = 'Look there for a missing quote or comma, a comma before a closing bracket, or a comment.';
