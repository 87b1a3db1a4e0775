import { BundleException } from '../../../api';
import { decodeUnmarked, otherCodePageAt, toUtf8, withoutPadding } from '../text';
import { HeaderMap } from './headers';

export const MANIFEST_PATH = 'META-INF/MANIFEST.MF';
/** Signed JARs list every entry, which takes a few megabytes at the most. */
export const MAX_MANIFEST_BYTES = 16 * 1024 * 1024;
const MAX_MANIFEST_LINES = 1_000_000;
const MAX_SECTION_HEADERS = 10_000;

export interface Manifest {
  readonly main: HeaderMap;
  /** The name sections, in the order written. They are read on first use, which may throw a MANIFEST_ERROR. */
  readonly sections: ReadonlyMap<string, HeaderMap>;
}

interface Line {
  readonly number: number;
  /** Still one character for each byte, since a fold may fall inside a UTF-8 character. */
  bytes: string;
}

const LINE_BYTES = 72;
/** Any name will do, as in Equinox, but for what shows the line to be a piece of a value, or not text. */
const HEADER_START = /^[^:;,="\p{Cc}]*\t*:(?!=)/u;
const BLANK = /^[ \t]*$/;
const NON_ASCII = /[\x80-\xff]/;
const NAME_HEADER = /^name[ \t]*:/i;
const OSGI_HEADER = /^(Bundle-|Fragment-Host|(Dynamic)?Import-|Export-|Require-|Provide-|DeploymentPackage-)/i;

function lineError(line: Line, problem: string, remedy: string): BundleException {
  return new BundleException('MANIFEST_ERROR', `Manifest line ${line.number} ${problem}.`, { remedy });
}

const decode = (bytes: string): string =>
  NON_ASCII.test(bytes) ? decodeUnmarked(Buffer.from(bytes, 'latin1')) : bytes;

const isInOtherCodePage = (bytes: string): boolean =>
  NON_ASCII.test(bytes) && otherCodePageAt(Buffer.from(bytes, 'latin1')) !== undefined;

/** Left in, the spaces after a line that was folded at the format's width would split a name. */
function withoutOverhang(line: string): string {
  if (line.length <= LINE_BYTES) return line;
  const { length } = line.trimEnd();
  return length >= LINE_BYTES - 2 && length <= LINE_BYTES && !NON_ASCII.test(line) ? line.slice(0, length) : line;
}

/** Joins continuation lines, and splits at blank ones. */
function* blocksOf(physical: readonly string[]): Generator<Line[], undefined> {
  let block: Line[] = [];
  let last: Line | undefined;
  for (let index = 0; index < physical.length; index++) {
    const text = withoutOverhang(physical[index] ?? '');
    const indented = text[0] === ' ' || text[0] === '\t';
    const blank = text === '' || (indented && BLANK.test(text));
    // A line of spaces continues a value, unless it is a blank line before a name section.
    if (last && indented && !(blank && NAME_HEADER.test(physical[index + 1] ?? ''))) {
      last.bytes += text.slice(1);
    } else if (!blank) {
      block.push((last = { number: index + 1, bytes: text }));
      if (block.length > MAX_SECTION_HEADERS)
        throw tooLarge(`has a section of more than ${MAX_SECTION_HEADERS} headers`);
    } else if (last) {
      yield block;
      block = [];
      last = undefined;
    }
  }
  if (last) yield block;
}

function readHeader(line: Line): [string, string] {
  const text = decode(line.bytes);
  if (!HEADER_START.test(text)) {
    throw lineError(
      line,
      `is not a header: ${JSON.stringify(text.slice(0, 60))}`,
      'Write "Name: value". A value that goes on to the next line needs a space at the start of that line.',
    );
  }
  const colon = text.indexOf(':');
  return [text.slice(0, colon).trim(), text.slice(colon + 1).trim()];
}

function readMain(block: readonly Line[]): HeaderMap {
  const seen = new Map<string, string>();
  const warnings: string[] = [];
  const headers = block.map((line) => {
    const header = readHeader(line);
    const [name, value] = header;
    if ((seen.get(name.toLowerCase()) ?? value) !== value && OSGI_HEADER.test(name)) {
      warnings.push(`${name}: line ${line.number} repeats the header, and replaces its earlier value. Merge the two.`);
    }
    if (isInOtherCodePage(line.bytes))
      warnings.push(
        `${name}: line ${line.number} is neither UTF-8 nor in the Western code page, and is garbled. Save it as UTF-8.`,
      );
    seen.set(name.toLowerCase(), value);
    return header;
  });
  return new HeaderMap(headers, warnings);
}

function strayBlankLine(line: Line): BundleException {
  return lineError(
    line,
    'follows a blank line, but its section has no Name header',
    'Remove the blank line above it: a blank line ends the main headers.',
  );
}

/** Java frameworks stop at the first blank line, and so lose the OSGi headers below a stray one without a word. */
function refuseLostHeaders(blocks: Iterable<Line[]>): void {
  for (const block of blocks) {
    if (block.some(({ bytes }) => NAME_HEADER.test(bytes))) return;
    const lost = block.some(({ bytes }) => OSGI_HEADER.test(bytes) || /^[ \t]/.test(bytes));
    if (lost && block[0]) throw strayBlankLine(block[0]);
  }
}

function readSections(physical: readonly string[]): Map<string, HeaderMap> {
  const sections = new Map<string, [string, string][]>();
  for (const block of [...blocksOf(physical)].slice(1)) {
    const headers = block.map(readHeader);
    const name = headers.findLast(([key]) => key.toLowerCase() === 'name')?.[1];
    if (name === undefined) throw strayBlankLine(block[0] as Line);
    const earlier = sections.get(name);
    if (earlier) for (const header of headers) earlier.push(header);
    else sections.set(name, headers);
  }
  return new Map([...sections].map(([name, headers]) => [name, new HeaderMap(headers)]));
}

/** Reads the JAR manifest format. */
export function parseManifest(bytes: Uint8Array): Manifest {
  if (bytes.length > MAX_MANIFEST_BYTES) throw tooLarge(`is larger than ${MAX_MANIFEST_BYTES >> 20} MB`);
  const utf8 = toUtf8(bytes);
  const text = Buffer.from(utf8.buffer, utf8.byteOffset, utf8.length).toString('latin1');
  // Ctrl-Z ends a file that DOS tools wrote.
  const lines = (text.endsWith('\x1a') ? text.slice(0, -1) : text).split(/\r{0,2}\n|\r/, MAX_MANIFEST_LINES + 1);
  if (lines.length > MAX_MANIFEST_LINES) throw tooLarge(`has more than ${MAX_MANIFEST_LINES} lines`);
  const physical = withoutPadding(lines);
  const blocks = blocksOf(physical);
  const main = readMain(blocks.next().value ?? []);
  refuseLostHeaders(blocks);
  let sections: Map<string, HeaderMap> | undefined;
  return {
    main,
    get sections() {
      return (sections ??= readSections(physical));
    },
  };
}

function tooLarge(excess: string): BundleException {
  return new BundleException('MANIFEST_ERROR', `The manifest ${excess}.`, {
    remedy: 'Check that the file really is a manifest, or split the bundle.',
  });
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
    if (width + size > LINE_BYTES) {
      text += '\r\n ';
      width = 1;
    }
    text += character;
    width += size;
  }
  return `${text}\r\n`;
}
