import { BundleException } from '../../../api';
import { decodeText, toUtf8 } from '../text';
import { HeaderMap } from './headers';

export const MANIFEST_PATH = 'META-INF/MANIFEST.MF';
/** Signed JARs list every entry, which takes a few megabytes at the most. */
export const MAX_MANIFEST_BYTES = 16 * 1024 * 1024;

export interface Manifest {
  readonly main: HeaderMap;
  /** The name sections, in the order written. */
  readonly sections: ReadonlyMap<string, HeaderMap>;
}

interface Line {
  readonly number: number;
  /** Still one character for each byte, since a fold may fall inside a UTF-8 character. */
  bytes: string;
}

const HEADER = /^([A-Za-z0-9_][\w.-]*)[ \t]*:(.*)$/s;

function lineError(line: Line, problem: string, remedy: string): BundleException {
  return new BundleException('MANIFEST_ERROR', `Manifest line ${line.number} ${problem}.`, { remedy });
}

const decode = (bytes: string): string =>
  /[\x80-\xff]/.test(bytes) ? decodeText(Buffer.from(bytes, 'latin1')) : bytes;

/** Joins continuation lines, and splits at blank ones. */
function unfold(bytes: Uint8Array): Line[][] {
  const physical = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
    .toString('latin1')
    .split(/\r\n|\r|\n/);
  const blocks: Line[][] = [];
  let block: Line[] | undefined;
  physical.forEach((text, index) => {
    const last = block?.at(-1);
    const indented = text.startsWith(' ') || text.startsWith('\t');
    if (/^[ \t]*$/.test(text)) {
      // A line of spaces continues a value, unless it is a blank line before a name section.
      if (last && indented && !/^name:/i.test(physical[index + 1] ?? '')) last.bytes += text.slice(1);
      else block = undefined;
    } else if (indented && last) {
      last.bytes += text.slice(1);
    } else {
      if (!block) blocks.push((block = []));
      block.push({ number: index + 1, bytes: text });
    }
  });
  return blocks;
}

function readHeader(line: Line): [string, string] {
  const [, name, value] = HEADER.exec(line.bytes) ?? [];
  if (name === undefined || value === undefined) {
    throw lineError(
      line,
      `is not a header: ${JSON.stringify(decode(line.bytes.slice(0, 60)))}`,
      'Write "Name: value". A value that goes on to the next line needs a space at the start of that line.',
    );
  }
  return [name, decode(value).trim()];
}

/** Reads the JAR manifest format. */
export function parseManifest(bytes: Uint8Array): Manifest {
  if (bytes.length > MAX_MANIFEST_BYTES) {
    throw new BundleException('MANIFEST_ERROR', `The manifest is larger than ${MAX_MANIFEST_BYTES >> 20} MB.`, {
      remedy: 'Check that the file really is a manifest, or split the bundle.',
    });
  }
  const [main = [], ...rest] = unfold(toUtf8(bytes));
  const sections = new Map<string, HeaderMap>();
  for (const block of rest) {
    const headers = new HeaderMap(block.map(readHeader));
    const name = headers.get('Name');
    if (name !== undefined) {
      sections.set(name, new HeaderMap([...(sections.get(name) ?? []), ...headers]));
    } else if (block[0]) {
      throw lineError(
        block[0],
        'follows a blank line, but its section has no Name header',
        'Remove the blank line above it: a blank line ends the main headers.',
      );
    }
  }
  return { main: new HeaderMap(main.map(readHeader)), sections };
}

/** Writes the JAR manifest format: CRLF, and lines of at most 72 bytes that never split a character. */
export function writeManifest(
  main: Iterable<readonly [string, string]>,
  sections: Iterable<Iterable<readonly [string, string]>> = [],
): Uint8Array {
  const blocks = [main, ...sections].map((headers) => [...headers].map(([name, value]) => fold(name, value)).join(''));
  return new TextEncoder().encode(`${blocks.join('\r\n')}\r\n`);
}

function fold(name: string, value: string): string {
  let text = '';
  let width = 0;
  for (const character of `${name}: ${value.replace(/[\r\n\0]+/g, ' ')}`) {
    const size = Buffer.byteLength(character);
    if (width + size > 72) {
      text += '\r\n ';
      width = 1;
    }
    text += character;
    width += size;
  }
  return `${text}\r\n`;
}
