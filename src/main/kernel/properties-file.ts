import type { Headers } from '../../api';
import { decodeText, withoutPadding } from './text';

export const MAX_LOCALIZATION_BYTES = 4 * 1024 * 1024;

/** How the paths of a bundle's localization files start. */
export const localizationBase = (headers: Headers): string =>
  (headers.get('Bundle-Localization') || 'OSGI-INF/l10n/bundle').replace(/^\//, '');

const ESCAPES: Readonly<Record<string, string>> = { t: '\t', n: '\n', r: '\r', f: '\f' };
const KEY_END = /[=:\s]/;

function unescape(text: string): string {
  return text.replace(/\\(?:u([\da-fA-F]{4})|(.))/gs, (_, code: string | undefined, sign: string) =>
    code ? String.fromCharCode(parseInt(code, 16)) : (ESCAPES[sign] ?? sign),
  );
}

function continues(line: string): boolean {
  let slashes = 0;
  while (line[line.length - 1 - slashes] === '\\') slashes++;
  return slashes % 2 === 1;
}

/** Ends with an empty line. Spaces that are escaped on every line are meant, and no padding. */
function linesOf(bytes: Uint8Array): string[] {
  const lines = `${decodeText(bytes)}\n\n`.split(/\r\n|\r|\n/);
  const unpadded = withoutPadding(lines);
  return unpadded.every((line) => line === '' || continues(line)) ? lines : unpadded;
}

function splitEntry(line: string): [key: string, value: string] {
  let end = 0;
  while (end < line.length && !KEY_END.test(line.charAt(end))) end += line[end] === '\\' ? 2 : 1;
  return [line.slice(0, end), line.slice(end).replace(/^\s*[=:]?\s*/, '')];
}

/** Reads Java's `.properties` format, in which localizations are kept. Any text is a valid file. */
export function parseProperties(bytes: Uint8Array): Map<string, string> {
  const properties = new Map<string, string>();
  let pending = '';
  for (const physical of linesOf(bytes)) {
    const line = physical.trimStart();
    if (pending === '' && /^([#!]|$)/.test(line)) continue;
    if (continues(line)) {
      pending += line.slice(0, -1);
      continue;
    }
    const [key, value] = splitEntry(pending + line);
    // Unlike Java, unescaped spaces at the end are dropped: nobody can see them, or means them.
    const trimmed = value.trimEnd();
    properties.set(unescape(key), unescape(continues(trimmed) ? value : trimmed));
    pending = '';
  }
  return properties;
}
