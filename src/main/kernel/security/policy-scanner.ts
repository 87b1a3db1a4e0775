import { IllegalArgumentException } from '../../../api';
import { Scanner } from '../../../api/permissions/encoding';

/** Text that does not parse. */
export class PolicySyntaxError extends IllegalArgumentException {
  constructor(
    readonly line: number,
    readonly problem: string,
    remedy: string,
  ) {
    super(`Line ${line}: ${problem}.`, { remedy });
  }
}

/** Adds comments and line numbers. Comments stand between permissions, never inside one. */
export class FileScanner extends Scanner {
  /** The line of a comment that swallowed the rest of the file. */
  openComment: number | undefined;
  readonly #lineStarts: number[];

  constructor(text: string) {
    super(text.replace(/\r\n?/g, '\n'));
    this.#lineStarts = [0, ...Array.from(this.text.matchAll(/\n/g), ({ index }) => index + 1)];
  }

  get line(): number {
    let low = 0;
    for (let high = this.#lineStarts.length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if ((this.#lineStarts[middle] ?? 0) <= this.at) low = middle;
      else high = middle;
    }
    return low + 1;
  }

  /** Pasted and joined files bring no-break spaces and stray byte-order marks, and DOS ends a file with Ctrl-Z. */
  protected override isSpace(character: string): boolean {
    return super.isSpace(character) || ['\u00a0', '\u202f', '\u200b', '\ufeff', '\x1a'].includes(character);
  }

  /** Otherwise one lost quote would turn the rest of the file inside out, and be reported far away. */
  protected override endsString(character: string): boolean {
    return character === '' || character === '\n';
  }

  override skipGap(): string {
    for (this.skipSpace(); ; this.skipSpace()) {
      if (this.next === '#' || this.text.startsWith('//', this.at)) this.skipLine();
      else if (this.text.startsWith('/*', this.at)) this.#skipBlockComment();
      else return this.next;
    }
  }

  /** Skips gaps and the semicolons that end entries. */
  hasEntry(): boolean {
    while (this.skipGap() === ';') this.at++;
    return this.next !== '';
  }

  skipLine(): void {
    this.at = this.#lineStarts[this.line] ?? this.text.length;
  }

  #skipBlockComment(): void {
    const end = this.text.indexOf('*/', this.at + 2);
    if (end < 0) this.openComment = this.line;
    this.at = end < 0 ? this.text.length : end + 2;
  }

  requireClosedComments(): void {
    if (this.openComment)
      throw new PolicySyntaxError(this.openComment, 'a comment is never closed', 'Close it with */.');
  }

  override fail(problem: string, remedy: string): never {
    this.requireClosedComments();
    throw new PolicySyntaxError(this.line, problem, remedy);
  }
}
