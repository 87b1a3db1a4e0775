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
