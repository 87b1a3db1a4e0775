import { styleText } from 'node:util';
import { IllegalArgumentException } from '../../../api';
import { formatDiagnosis } from '../../kernel/resolver';
import { count, listOf } from '../../kernel/resolver/explain/phrases';
import { didYouMean } from '../../runtime/shell/text';
import { type Checked, isPlainJar, NOT_A_BUNDLE, type Outcome } from './check';
import { printable } from './printable';

export interface TextOptions {
  readonly all?: boolean;
  readonly why?: string;
}

/** How many items a list shows without --all. */
const MOST = 8;

type Style = 'bold' | 'dim' | 'green' | 'red' | 'yellow';

/** The report in paragraphs, each a list of lines. */
class Report {
  readonly #ambiguous = new Set<string>();
  #shortened = false;

  constructor(
    private readonly outcome: Outcome,
    private readonly all: boolean,
    private readonly colour: boolean,
  ) {
    const seen = new Set<string>();
    for (const { source } of outcome.bundles) (seen.has(source.file) ? this.#ambiguous : seen).add(source.file);
  }

  whole(): string[][] {
    const { bundles } = this.outcome;
    const paragraphs = [
      [this.#summary(), ...this.#system()],
      ...this.#causes(),
      this.#list('Unresolved', 'red', bundles, (bundle) => (bundle.state === 'INSTALLED' ? [bundle.reason] : [])),
      this.#list('Rejected', 'red', bundles, rejectionOf),
      this.#list('Warnings', 'yellow', bundles, ({ revision }) => revision?.warnings ?? []),
      this.#plainJars(),
    ];
    const hint = 'Add --all to list everything, or --why NAME to follow one bundle down to its root causes.';
    return this.#shortened ? [...paragraphs, [this.#paint('dim', hint)]] : paragraphs;
  }

  about(name: string): string[][] {
    const namesOf = ({ source, revision }: Checked): string[] => [
      revision?.symbolicName ?? source.file,
      source.file,
      source.file.replace(/\.\w+$/, ''),
      source.path,
    ];
    const named = this.outcome.bundles.filter((bundle) => namesOf(bundle).includes(name));
    if (named.length === 0) {
      throw new IllegalArgumentException(`--why: there is no bundle ${name} among the input.`, {
        remedy: `${didYouMean(name, this.outcome.bundles.flatMap(namesOf))}Give a file's name or a symbolic name.`,
      });
    }
    return named.map((bundle) => [
      this.#paint('bold', this.#nameOf(bundle)),
      ...this.#story(bundle),
      ...(bundle.revision?.warnings ?? []).map((warning) => this.#paint('yellow', `Warning: ${warning}`)),
    ]);
  }

  #story(bundle: Checked): string[] {
    if (bundle.state === 'REJECTED') return ['It is rejected.', ...rejectionOf(bundle)].map(printable);
    if (isPlainJar(bundle)) return [`It is not a bundle. ${NOT_A_BUNDLE}`];
    const { bundleId } = bundle.revision;
    const { diagnosis, label } = this.outcome;
    if (bundle.state === 'INSTALLED') {
      return this.#highlighted(
        formatDiagnosis(diagnosis, label, { bundleIds: [bundleId], limit: this.all ? Infinity : undefined }),
      );
    }
    const wires = bundle.wires.map(
      ({ capability, provider }) => `  ${capability.names[0] ?? capability.namespace} from ${label(provider.bundleId)}`,
    );
    return [`${label(bundleId)} resolves.`, ...new Set(wires)].map(printable);
  }

  #summary(): string {
    const { bundles } = this.outcome;
    const inState = (state: Checked['state']): number => bundles.filter((bundle) => bundle.state === state).length;
    const plain = bundles.filter(isPlainJar).length;
    const parts: [number, string, Style][] = [
      [inState('RESOLVED') - plain, 'resolved', 'green'],
      [inState('INSTALLED'), 'unresolved', 'red'],
      [inState('REJECTED'), 'rejected', 'red'],
      [plain, plain === 1 ? 'not a bundle' : 'not bundles', 'yellow'],
    ];
    const shown = parts
      .filter(([number]) => number > 0)
      .map(([number, word, style]) => this.#paint(style, `${number} ${word}`));
    return `${this.#paint('bold', `Checked ${count(bundles.length, 'file')}`)}${shown.length > 0 ? ': ' : ''}${shown.join(', ')}.`;
  }

  #system(): string[] {
    const { system, label, notes } = this.outcome;
    const from = system.source ? ` from ${system.source.file}` : '';
    const line = `System bundle: ${label(0)}${from}${system.java ? `, on Java ${system.java}` : ''}.`;
    return [this.#paint('dim', line), ...notes.map((note) => this.#paint('yellow', note))];
  }

  #causes(): string[][] {
    const { diagnosis, label } = this.outcome;
    if (diagnosis.unresolved.length === 0) return [];
    const limit = this.all ? Infinity : 5;
    this.#shortened ||= diagnosis.rootCauses.length > limit;
    return [this.#highlighted(formatDiagnosis(diagnosis, label, { limit }))];
  }

  #highlighted(diagnosis: string): string[] {
    return diagnosis.split('\n').map((line) => (/^\d+\. /.test(line) ? this.#paint('bold', line) : line));
  }

  /** The bundles of which `linesOf` has something to say. Past the limit, the unresolved are left to their root causes. */
  #list(
    title: string,
    style: Style,
    bundles: readonly Checked[],
    linesOf: (bundle: Checked) => readonly string[],
  ): string[] {
    const listed = bundles.filter((bundle) => linesOf(bundle).length > 0);
    if (listed.length === 0) return [];
    const heading = this.#paint(style, `${title} (${listed.length})`);
    const items = (some: readonly Checked[]): string[] =>
      some.flatMap((bundle) => [
        `  ${this.#paint('bold', this.#nameOf(bundle))}`,
        ...linesOf(bundle).map((line) => `    ${printable(line)}`),
      ]);
    if (this.all || listed.length <= MOST) return [heading, ...items(listed)];
    this.#shortened = true;
    if (title === 'Unresolved') return [heading, `  ${this.#names(listed)}`];
    return [heading, ...items(listed.slice(0, MOST)), `  and ${listed.length - MOST} more`];
  }

  #plainJars(): string[] {
    const plain = this.outcome.bundles.filter(isPlainJar);
    if (plain.length === 0) return [];
    const names = this.all ? plain.map((bundle) => printable(this.#nameOf(bundle))) : [this.#names(plain)];
    return [
      this.#paint('yellow', `Not bundles (${plain.length})`),
      ...[...names, NOT_A_BUNDLE].map((line) => `  ${line}`),
    ];
  }

  #names(bundles: readonly Checked[]): string {
    this.#shortened ||= bundles.length > 4;
    return printable(
      listOf(
        bundles.map((bundle) => this.#nameOf(bundle)),
        3,
      ),
    );
  }

  #nameOf({ source }: Checked): string {
    return this.#ambiguous.has(source.file) ? source.path : source.file;
  }

  #paint(style: Style, text: string): string {
    return this.colour ? styleText(style, printable(text)) : printable(text);
  }
}

function rejectionOf(bundle: Checked): string[] {
  if (bundle.state !== 'REJECTED') return [];
  const { problem, remedy } = bundle.rejection;
  return remedy ? [problem, `Remedy: ${remedy}`] : [problem];
}

export function toText(outcome: Outcome, { all = false, why }: TextOptions, colour: boolean): string {
  const report = new Report(outcome, all, colour);
  const paragraphs = why === undefined ? report.whole() : report.about(why);
  return paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
