import { IllegalArgumentException } from './errors';
import { sealClass } from './seal';
import { Version } from './version';

const INTERVAL = /^([[(])([^,]*),([^,]*)([\])])$/;

/** A blank endpoint is 0.0.0, as in OSGi's own class. */
const endpoint = (text = ''): Version | undefined => (text === '' ? undefined : Version.tryParse(text));

/** An interval of versions (Core 3.2.6). A single version means "this or any later". */
export class VersionRange {
  constructor(
    readonly leftType: '[' | '(',
    readonly left: Version,
    readonly right: Version | undefined = undefined,
    readonly rightType: ']' | ')' = ')',
  ) {
    Object.freeze(this);
  }

  static parse(text: string): VersionRange {
    const trimmed = text.trim();
    const interval = INTERVAL.exec(trimmed);
    const left = endpoint(interval ? interval[2] : trimmed);
    const right = endpoint(interval?.[3]);
    if (!left || (interval && !right)) {
      throw new IllegalArgumentException(`"${text}" is not a valid version range.`, {
        remedy: 'Write a lowest version such as 1.2, or an interval such as [1.2,2).',
      });
    }
    return new VersionRange(interval?.[1] === '(' ? '(' : '[', left, right, interval?.[4] === ']' ? ']' : ')');
  }

  includes(version: Version): boolean {
    if (version.compareTo(this.left) < (this.leftType === '[' ? 0 : 1)) return false;
    return !this.right || this.right.compareTo(version) >= (this.rightType === ']' ? 0 : 1);
  }

  isEmpty(): boolean {
    return !this.includes(this.#lowest());
  }

  /** Whether it includes exactly one version. */
  isExact(): boolean {
    return !this.isEmpty() && !this.includes(successor(this.#lowest()));
  }

  intersection(...others: VersionRange[]): VersionRange {
    return others.reduce((a, b) => {
      const lefts = a.left.compareTo(b.left);
      const from = lefts > 0 || (lefts === 0 && a.leftType === '(') ? a : b;
      const rights = !a.right ? 1 : !b.right ? -1 : a.right.compareTo(b.right);
      const to = rights < 0 || (rights === 0 && a.rightType === ')') ? a : b;
      return new VersionRange(from.leftType, from.left, to.right, to.rightType);
    }, this as VersionRange);
  }

  /** A filter that matches where `attribute` lies in this range. */
  toFilterString(attribute: string): string {
    const terms = [this.leftType === '[' ? `(${attribute}>=${this.left})` : `(!(${attribute}<=${this.left}))`];
    if (this.right) {
      terms.push(this.rightType === ']' ? `(${attribute}<=${this.right})` : `(!(${attribute}>=${this.right}))`);
    }
    // Negations alone would match where the attribute is absent.
    if (terms.every((term) => term.startsWith('(!'))) terms.unshift(`(${attribute}=*)`);
    return terms.length === 1 ? terms.join('') : `(&${terms.join('')})`;
  }

  equals(other: unknown): boolean {
    if (!(other instanceof VersionRange)) return false;
    return (this.isEmpty() && other.isEmpty()) || this.toString() === other.toString();
  }

  toString(): string {
    return this.right ? `${this.leftType}${this.left},${this.right}${this.rightType}` : this.left.toString();
  }

  toJSON(): string {
    return this.toString();
  }

  #lowest(): Version {
    return this.leftType === '[' ? this.left : successor(this.left);
  }
}
sealClass(VersionRange);

/** The next version up: `-` is the lowest character that a qualifier may hold. */
function successor({ major, minor, micro, qualifier }: Version): Version {
  return new Version(major, minor, micro, `${qualifier}-`);
}
