const EMAIL = /(?<=^|[,+])1\.2\.840\.113549\.1\.9\.1=#16[\da-f]{2}((?:[\da-f]{2})+)/gi;

/** A distinguished name for reading. RFC 2253 leaves no space between the parts, and writes an address in hex. */
export function readableName(name: string): string {
  const decoded = name.replace(EMAIL, (whole, hex: string) => {
    const address = hex.replace(/../g, (pair) => String.fromCharCode(parseInt(pair, 16)));
    // Anything else could pose as further parts of the name.
    return /^[\w.-]+@[\w.-]+$/.test(address) ? `EMAILADDRESS=${address}` : whole;
  });
  return decoded.replace(/\\.|, ?/g, (token) => (token.startsWith(',') ? ', ' : token));
}
