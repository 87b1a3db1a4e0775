import { copyStrings, refuse, requireString } from './arguments';
import { type DistinguishedName, parseDistinguishedName, splitName } from './distinguished-name';

interface NamePattern {
  /** A leading `*,` stands for any number of relative names. */
  readonly open: boolean;
  readonly name: DistinguishedName;
}

/** `*` stands for at most one certificate, and `-` for any number. */
type Step = '*' | '-' | NamePattern;

function parseChainPattern(pattern: string): Step[] {
  return splitName(pattern, ';').map((piece) => {
    const wildcard = piece.trim();
    if (wildcard === '*' || wildcard === '-') return wildcard;
    const rest = piece.replace(/^\s*\*\s*,/, '');
    return { open: rest !== piece, name: parseDistinguishedName(rest) };
  });
}

function matchName({ open, name: wanted }: NamePattern, name: DistinguishedName): boolean {
  const skipped = name.length - wanted.length;
  if (skipped < 0 || (skipped > 0 && !open)) return false;
  return wanted.every((parts, index) => {
    const actual = name[skipped + index] ?? [];
    return (
      actual.length === parts.length &&
      parts.every(({ type, value }, at) => type === actual[at]?.type && (value === '*' || value === actual[at].value))
    );
  });
}

/** Whether a chain of distinguished names, from the signer's to the root's, matches a pattern (Core 2.3.7). */
export function matchDistinguishedNameChain(pattern: string, chain: readonly string[]): boolean {
  const names = copyStrings(chain, 'The distinguished names').map(parseDistinguishedName);
  if (names.length === 0) refuse('The chain is empty.', 'Pass at least the name of the signer.');
  const steps = parseChainPattern(requireString(pattern, 'The pattern'));
  // reached[n]: the steps so far can account for exactly n names. This keeps runs of wildcards from backtracking.
  let reached = [true, ...names.map(() => false)];
  for (const step of steps) {
    const before = reached;
    const first = before.indexOf(true);
    if (first < 0) return false;
    reached = before.map((here, count) => {
      if (step === '-') return count >= first;
      const previous = before[count - 1] === true;
      return step === '*' ? here || previous : previous && matchName(step, names[count - 1] ?? []);
    });
  }
  return reached[names.length] === true;
}
Object.freeze(matchDistinguishedNameChain);
