// Words a call for the audit trail. Of a procedure that has no phrase, text is left out unless its field is known to
// hold a name, so one that is added later keeps its secrets without doing anything.
import { IllegalArgumentException } from '../../../api';
import type { Output, ProcedureName } from '../../../contract';
import type { Procedure } from '../../../contract/declare';
import type { CertificateRow } from '../../../contract/policy';
import { readableName } from '../../../contract/signer-name';
import type { Staged } from '../../../contract/staging';
import { listed, type Names, PHRASES } from './phrases';

const NAMING_FIELDS = new Set(
  `name names key keys kind type pid factoryPid producer consumer group groups member region from to
   symbolicName version path url location level levels logger topic alias decision actions sha256`.split(/\s+/),
);
/** Nothing below such a field is shown, be it a number or a name. */
const SECRET_FIELD = /pass|secret|token|credential|private|^pin$|^values?$/i;
const MAX_TEXT = 200;
const MAX_SUMMARY = 1_000;
const MAX_STAGED_NAMES = 10_000;
const MAX_WITHHELD = 1_000;

export interface Wording {
  readonly summary: string;
  /** Takes out of a failure's message what the summary left out. */
  scrub(message: string): string;
  /** A better summary, where only the output tells what the call was about. */
  resume?(output: unknown): string | undefined;
}

export const clip = (text: string, length = MAX_SUMMARY): string =>
  text.length > length ? `${text.slice(0, length)}…` : text;

/** A URL's user, password and query often are the secret. */
const withoutUrlSecrets = (text: string): string =>
  text.replace(/(:\/\/)[^\s/]*@/g, '$1').replace(/(:\/\/[^\s?#]*)[?#]\S*/g, '$1');

/** `bundles.setStartLevel` becomes `Bundles: set start level`. */
function plainly(name: string): string {
  const words = name.replace('.', ': ').replace(/\.|(?=[A-Z])/g, ' ');
  return words.charAt(0).toUpperCase() + words.slice(1).toLowerCase();
}

/** The reading of one input. */
class Reading {
  readonly withheld: string[] = [];

  constructor(private readonly names: Names) {}

  show(field: string, value: unknown, hidden = false): string {
    const secret = hidden || SECRET_FIELD.test(field);
    if (typeof value === 'string') return this.#text(value, !secret && NAMING_FIELDS.has(field));
    if (value === null || value === undefined || value instanceof Uint8Array) return '';
    if (Array.isArray(value)) return listed(value.map((item) => this.show(field, item, secret)).filter(Boolean));
    if (typeof value === 'object') return this.fields(value, secret).join(' ');
    if (secret) return '';
    if (typeof value === 'boolean') return value ? 'on' : 'off';
    return /^bundleIds?$/.test(field) ? this.names.bundle(Number(value)) : String(value);
  }

  fields(object: object, hidden = false): string[] {
    return Object.entries(object).flatMap(([field, value]) => {
      const shown = this.show(field, value, hidden);
      if (shown === '') return [];
      return ['id', 'key'].includes(field) ? shown : `${field} ${shown}`;
    });
  }

  #text(text: string, shown: boolean): string {
    if (shown) return clip(withoutUrlSecrets(clip(text, MAX_SUMMARY * 10)), MAX_TEXT);
    // Shorter ones would be found inside ordinary words.
    if (text.length >= 4 && this.withheld.length < MAX_WITHHELD) this.withheld.push(text);
    return '';
  }
}

export const cleaned = (text: string): string => clip(withoutUrlSecrets(clip(text, MAX_SUMMARY * 10)));

export const certificateTitle = ({ subject, sha256 }: CertificateRow): string =>
  `${readableName(subject)} (${sha256.slice(0, 16)})`;

function resumed(name: string, output: unknown, summary: string): string | undefined {
  if (name === 'staging.commit') {
    const warnings = (output as Output<typeof name>).flatMap(({ succession }) => succession?.warnings ?? []);
    return warnings.length > 0 ? cleaned(`${summary}. ${warnings.join(' ')}`) : undefined;
  }
  if (name === 'trust.add') return cleaned(`Trust ${listed((output as Output<typeof name>).map(certificateTitle))}`);
  return name === 'dashboards.import' ? `Import the dashboard ${(output as Output<typeof name>).id}` : undefined;
}

/** What a runtime can name. */
export type Lookups = { readonly [K in 'bundle' | 'denial']?: (id: number) => string | undefined } & {
  certificate?(sha256: string): string | undefined;
  readonly rows?: Names['rows'];
};

export class Summaries {
  readonly #staged = new Map<number, string>();
  readonly #packages = new Map<number, string>();
  readonly #names: Names;

  constructor({ bundle, denial, certificate, rows = () => [] }: Lookups = {}) {
    this.#names = {
      bundle: (id) => bundle?.(id) ?? `bundle ${id}`,
      staged: (id) => this.#staged.get(id) ?? `staged file ${id}`,
      package: (id) => this.#packages.get(id) ?? `staged package ${id}`,
      denial: (id) => denial?.(id) ?? `what denial ${id} refused`,
      certificate: (sha256) => certificate?.(sha256) ?? `the certificate ${sha256}`,
      rows,
    };
  }

  /** Call it before the procedure runs, while the bundles that it names still exist. */
  of(name: string, procedure: Procedure, input: unknown): Wording {
    const reading = new Reading(this.#names);
    const data: unknown = procedure.input.safeParse(input).data;
    const details = reading.fields(data ?? {}).join('; ');
    const scrub = (message: string): string =>
      reading.withheld.reduce((text, secret) => text.replaceAll(secret, '…'), message);
    const summary = cleaned(this.#phrase(name, data) ?? (details ? `${plainly(name)} (${details})` : plainly(name)));
    return {
      summary,
      scrub: (message) => cleaned(scrub(message)),
      resume: (output) => resumed(name, output, summary),
    };
  }

  /** A commit names staged files only by their numbers. */
  learn(name: string, output: unknown): void {
    if (name === 'deployments.stage') {
      const staged = output as Output<'deployments.stage'>;
      this.#packages.set(staged.id, `${staged.name} ${staged.version}`).delete(staged.id - MAX_STAGED_NAMES);
    }
    if (name === 'staging.commit') for (const { id } of output as Output<typeof name>) this.#staged.delete(id);
    if (name !== 'staging.add') return;
    for (const { id, name: file, bundle } of output as Staged[]) {
      this.#staged.set(id, bundle ? `${bundle.label} ${bundle.version}` : withoutUrlSecrets(file));
      this.#staged.delete(id - MAX_STAGED_NAMES);
    }
  }

  #phrase(name: string, data: unknown): string | undefined {
    const phrase = PHRASES[name as ProcedureName] as ((input: unknown, names: Names) => string) | undefined;
    try {
      return data === undefined && phrase?.length ? undefined : phrase?.(data, this.#names);
    } catch (error) {
      // Such as a permission that cannot be written down. The procedure will refuse it too.
      if (error instanceof IllegalArgumentException) return undefined;
      throw error;
    }
  }
}
