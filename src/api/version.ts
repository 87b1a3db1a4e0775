import { IllegalArgumentException } from './errors';
import { sealClass } from './seal';

/** The signs are those that Java's reading of numbers lets through. */
const SYNTAX = /^(\+?\d+|-0+)(?:\.(\+?\d+|-0+)(?:\.(\+?\d+|-0+)(?:\.([\w-]+))?)?)?$/;
const QUALIFIER = /^[\w-]*$/;
const LARGEST_PART = 2 ** 31 - 1;

const isPart = (part: number): boolean => Number.isInteger(part) && part >= 0 && part <= LARGEST_PART;

function invalid(text: string): IllegalArgumentException {
  return new IllegalArgumentException(`"${text}" is not a valid version.`, {
    remedy:
      'Write major.minor.micro.qualifier, such as 1.2.0 or 1.2.0.rc1: three numbers, then letters, digits, _ or -.',
  });
}

/** An OSGi version (Core 3.2.5). Unlike in semver, a qualifier ranks above the plain version. */
export class Version {
  static readonly emptyVersion: Version = new Version(0);

  constructor(
    readonly major: number,
    readonly minor: number = 0,
    readonly micro: number = 0,
    readonly qualifier: string = '',
  ) {
    if (
      !isPart(major) ||
      !isPart(minor) ||
      !isPart(micro) ||
      typeof qualifier !== 'string' ||
      !QUALIFIER.test(qualifier)
    ) {
      throw invalid(this.toString());
    }
    Object.freeze(this);
  }

  /** Empty text gives 0.0.0. */
  static parse(text: string): Version {
    const version = Version.tryParse(text);
    if (!version) throw invalid(text);
    return version;
  }

  static tryParse(text: string): Version | undefined {
    const trimmed = text.trim();
    if (trimmed === '') return Version.emptyVersion;
    const parts = SYNTAX.exec(trimmed);
    if (!parts) return undefined;
    const major = Math.abs(Number(parts[1]));
    const minor = Math.abs(Number(parts[2] ?? 0));
    const micro = Math.abs(Number(parts[3] ?? 0));
    return isPart(major) && isPart(minor) && isPart(micro) ? new Version(major, minor, micro, parts[4]) : undefined;
  }

  compareTo(other: Version): number {
    return (
      this.major - other.major ||
      this.minor - other.minor ||
      this.micro - other.micro ||
      (this.qualifier === other.qualifier ? 0 : this.qualifier < other.qualifier ? -1 : 1)
    );
  }

  equals(other: unknown): boolean {
    return other instanceof Version && this.compareTo(other) === 0;
  }

  toString(): string {
    const numbers = `${this.major}.${this.minor}.${this.micro}`;
    return this.qualifier === '' ? numbers : `${numbers}.${this.qualifier}`;
  }

  toJSON(): string {
    return this.toString();
  }
}
sealClass(Version);
