import { isUtf8 } from 'node:buffer';
import { IllegalArgumentException } from '../../api/errors';

/** Re-encodes UTF-16 as UTF-8 and drops a byte-order mark, so that readers meet one encoding. */
export function toUtf8(bytes: Uint8Array): Uint8Array {
  const [a, b, c] = bytes;
  if (a === 0xef && b === 0xbb && c === 0xbf) return bytes.subarray(3);
  // Without a mark, the zero half of a first ASCII character gives UTF-16 away.
  const little = (a === 0xff && b === 0xfe) || (a !== 0 && b === 0);
  const big = (a === 0xfe && b === 0xff) || (a === 0 && b !== 0 && b !== undefined);
  if (!little && !big) return bytes;
  return new TextEncoder().encode(new TextDecoder(little ? 'utf-16le' : 'utf-16be').decode(bytes));
}

const strictUtf8 = new TextDecoder('utf-8', { fatal: true });

/** Decodes bytes whose start says nothing of their encoding. What is not UTF-8 is taken for Windows' Western code page. */
export function decodeUnmarked(bytes: Uint8Array): string {
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** Decodes a text file as people save it. */
export function decodeText(bytes: Uint8Array): string {
  return decodeUnmarked(toUtf8(bytes));
}

/** What is not Unicode is read as Western text. Gives the line where high bytes or bits of UTF-8 show it to be neither. */
export function otherCodePageAt(bytes: Uint8Array): number | undefined {
  const utf8 = toUtf8(bytes);
  if (isUtf8(utf8)) return undefined;
  const raw = Buffer.from(utf8).toString('latin1');
  const at = raw.search(/[\x80-\xff]{3}|[\xc2-\xdf][\x80-\xbf]/);
  return at < 0 ? undefined : lineAt(raw, at);
}

export function refuseOtherCodePages(bytes: Uint8Array): void {
  const line = otherCodePageAt(bytes);
  if (line === undefined) return;
  throw new IllegalArgumentException(`It is not valid UTF-8, and line ${line} is not in the Western code page.`, {
    remedy: 'Save it as UTF-8.',
  });
}

/** The number of the line that holds an offset. */
export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = 0; at < offset; at++) if (text[at] === '\n' || (text[at] === '\r' && text[at + 1] !== '\n')) line++;
  return line;
}

/** Spaces that end every line were added by an editor or a script. Left in, they would spoil each continued line. */
export function withoutPadding(lines: string[]): string[] {
  const first = lines[0] ?? '';
  let padding = /[ \t]*$/.exec(first.slice(-16))?.[0] ?? '';
  if (padding === '') return lines;
  for (const line of lines) while (line !== '' && !line.endsWith(padding)) padding = padding.slice(1);
  return padding === '' ? lines : lines.map((line) => line.slice(0, -padding.length));
}
