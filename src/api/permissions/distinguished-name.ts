import { refuse, shown } from './arguments';

/** One attribute of a name, in a form that can be compared. `type` is an object identifier. */
interface NamePart {
  readonly type: string;
  readonly value: string;
}

/** Relative names from the most specific on. Each has one part, or several that were joined by `+`. */
export type DistinguishedName = readonly (readonly NamePart[])[];

/** The keywords of RFC 2253. Other attributes are written as numbers. */
export const STANDARD_KEYWORDS: ReadonlyMap<string, string> = new Map([
  ['CN', '2.5.4.3'],
  ['C', '2.5.4.6'],
  ['L', '2.5.4.7'],
  ['ST', '2.5.4.8'],
  ['STREET', '2.5.4.9'],
  ['O', '2.5.4.10'],
  ['OU', '2.5.4.11'],
  ['DC', '0.9.2342.19200300.100.1.25'],
  ['UID', '0.9.2342.19200300.100.1.1'],
]);

const KEYWORDS: ReadonlyMap<string, string> = new Map([
  ...STANDARD_KEYWORDS,
  ['S', '2.5.4.8'],
  ['SURNAME', '2.5.4.4'],
  ['SERIALNUMBER', '2.5.4.5'],
  ['T', '2.5.4.12'],
  ['GIVENNAME', '2.5.4.42'],
  ['INITIALS', '2.5.4.43'],
  ['GENERATION', '2.5.4.44'],
  ['DNQ', '2.5.4.46'],
  ['DNQUALIFIER', '2.5.4.46'],
  ['EMAIL', '1.2.840.113549.1.9.1'],
  ['EMAILADDRESS', '1.2.840.113549.1.9.1'],
  ['IP', '1.3.6.1.4.1.42.2.11.2.1'],
]);

/** Java ignores case and spacing in these attributes alone. */
const LOOSE = new Set([...STANDARD_KEYWORDS].filter(([keyword]) => keyword !== 'DC').map(([, type]) => type));
/** The DER tags of UTF8String, PrintableString and IA5String. */
const STRING_TAGS = [0x0c, 0x13, 0x16];

function malformed(text: string, problem: string): never {
  refuse(
    `${shown(text)} is not a valid distinguished name: ${problem}.`,
    'Write it like cn=Build, o=ACME, c=US, with a backslash before a literal , + ; " < > or \\.',
  );
}

/** Splits at separators that are neither escaped nor quoted. */
export function splitName(text: string, separators: string): string[] {
  const pieces: string[] = [];
  let start = 0;
  let quoted = false;
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    if (character === '\\') at++;
    else if (character === '"') quoted = !quoted;
    else if (!quoted && separators.includes(character)) {
      pieces.push(text.slice(start, at));
      start = at + 1;
    }
  }
  return [...pieces, text.slice(start)];
}

const bytesOf = (hex: string): Uint8Array => Uint8Array.from(hex.match(/\w\w/g) ?? [], (pair) => parseInt(pair, 16));

/** `#` and hexadecimal DER, which is how RFC 2253 writes an e-mail address. */
function readEncodedValue(text: string): string {
  if (!/^#(?:[\da-f]{2}){2,}$/i.test(text)) malformed(text, 'a value that starts with # must be hexadecimal');
  const bytes = bytesOf(text);
  const [tag = 0, length = 0] = bytes;
  if (!STRING_TAGS.includes(tag)) return `\0${text.toLowerCase()}`;
  return new TextDecoder().decode(bytes.subarray(length < 0x80 ? 2 : 2 + (length & 0x7f)));
}

function readValue(written: string): string {
  let text = written.trim();
  if (text.startsWith('#')) return readEncodedValue(text);
  const quoted = text.length > 1 && text.startsWith('"') && text.endsWith('"');
  // Trimming must not take a space that is escaped.
  text = quoted ? text.slice(1, -1).trim() : written.trimStart().slice(0, text.length + 1);
  return text.replace(
    /((?:\\[\da-f]{2})+)|\\([,=+<>#;"\\ \n])|\s$|["\\<>]/gi,
    (found, hex?: string, plain?: string) => {
      if (hex !== undefined) return new TextDecoder().decode(bytesOf(hex));
      if (plain !== undefined) return plain;
      if (quoted && '<>'.includes(found)) return found;
      return found.trim() === '' ? '' : malformed(written, `${found} must be escaped`);
    },
  );
}

function readPart(text: string): NamePart {
  const equals = text.indexOf('=');
  if (equals < 0) malformed(text, 'each part needs the form keyword=value');
  const keyword = text.slice(0, equals).trim().toUpperCase();
  const type = KEYWORDS.get(keyword) ?? /^(?:OID\.)?([0-2](?:\.\d+)+)$/.exec(keyword)?.[1];
  if (type === undefined) malformed(text, `${shown(keyword)} is not a known keyword`);
  const value = readValue(text.slice(equals + 1));
  if (!LOOSE.has(type)) return { type, value };
  return { type, value: value.replace(/ +/g, ' ').trim().toUpperCase().toLowerCase().normalize('NFKD') };
}

const order = (a: string, b: string): number => Number(a > b) - Number(a < b);

export function parseDistinguishedName(text: string): DistinguishedName {
  return splitName(text, ',;').map((relative) =>
    splitName(relative, '+')
      .map(readPart)
      .sort((a, b) => order(a.type, b.type) || order(a.value, b.value)),
  );
}
