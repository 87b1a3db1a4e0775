// Words a call for the audit trail. Text is left out unless its field is known to hold a name,
// so a procedure that is added later keeps its secrets without doing anything.
import type { Output, ProcedureName } from '../../../contract';
import type { Procedure } from '../../../contract/declare';
import type { Staged } from '../../../contract/staging';

const NAMING_FIELDS = new Set(
  `name names key keys kind type pid factoryPid producer consumer group groups member region from to
   symbolicName version path url location level levels logger topic alias decision actions sha256`.split(/\s+/),
);
/** Nothing below such a field is shown, be it a number or a name. */
const SECRET_FIELD = /pass|secret|token|credential|private|^pin$|^values?$/i;
const MAX_LISTED = 10;
const MAX_TEXT = 200;
const MAX_SUMMARY = 1_000;
const MAX_STAGED_NAMES = 10_000;
const MAX_WITHHELD = 1_000;

/** `{field}` stands for that field of the input. The other fields follow in brackets. */
const PHRASES: Partial<Record<ProcedureName, string>> = {
  'bundles.start': 'Start {ids}',
  'bundles.stop': 'Stop {ids}',
  'bundles.uninstall': 'Uninstall {ids}',
  'bundles.resolve': 'Resolve {ids}',
  'bundles.refresh': 'Refresh {ids}',
  'bundles.setStartLevel': 'Move {ids} to start level {level}',
  'startLevel.set': 'Set the start levels',
  'staging.add': 'Read {name}{url} for installing',
  'staging.commit': 'Install {items}',
  'staging.discard': 'Discard the staged {ids}',
  'examples.load': 'Load the examples',
  'deployments.stage': 'Read the package {name}{url}',
  'deployments.install': 'Deploy {id}',
  'deployments.discard': 'Discard the staged {id}',
  'deployments.uninstall': 'Uninstall the package {name}',
  'deployments.cancel': 'Cancel a deployment',
  'log.clear': 'Clear the log',
  'shell.run': 'Run a shell line',
  'runtime.restart': 'Restart the runtime',
  'runtime.cancelResolve': 'Cancel resolving',
  'policy.replace': 'Replace the policy table',
  'policy.reset': 'Reset the policy to the default',
  'policy.grant': 'Grant permissions to {bundleId}',
  'denials.grant': 'Grant what denial {id} refused',
  'trust.add': 'Trust certificates',
  'trust.remove': 'Stop trusting the certificate {sha256}',
  'regions.apply': 'Change the regions',
  'configurations.save': 'Save the configuration {pid}',
  'configurations.delete': 'Delete the configuration {pid}',
  'events.send': 'Send the event {topic}',
  'wires.create': 'Wire {producer} to {consumer}',
  'wires.update': 'Change the wire {pid}',
  'wires.delete': 'Delete the wire {pid}',
  'links.invite': 'Invite the runtime {name} to link',
  'links.add': 'Link to the runtime {name}',
  'links.remove': 'Remove the link {name}',
  'links.revoke': 'Revoke the invitation of {name}',
  'fleet.create': 'Create the runtime {name}',
  'fleet.attach': 'Attach the runtime {name}',
  'fleet.rename': 'Rename the runtime {name} to {to}',
  'fleet.start': 'Start the runtime {name}',
  'fleet.restart': 'Restart the runtime {name}',
  'fleet.stop': 'Stop the runtime {name}',
  'fleet.delete': 'Delete the runtime {name}',
  'fleet.backup': 'Back up the runtime {name}',
  'fleet.restore': 'Restore the runtime {name}',
  'fleet.link': 'Link the runtimes {from} and {to}',
  'fleet.unlink': 'Unlink the runtimes {from} and {to}',
  'settings.change': 'Change the settings',
  'session.signIn': 'Sign in',
  'session.signOut': 'Sign out',
  'session.changePassword': 'Change own password',
  'users.create': 'Create the {kind} {name}',
  'users.remove': 'Remove {name}',
  'users.addMember': 'Add {member} to the group {group}',
  'users.removeMember': 'Take {member} out of the group {group}',
  'users.setProperty': 'Set the property {key} of {name}',
  'users.removeProperty': 'Remove the property {key} of {name}',
  'users.removeCredential': 'Remove the credential {key} of {name}',
  'users.setPassword': 'Set the password of {name}',
  'users.requireSignIn': 'Turn sign-in {required}',
};

export interface Wording {
  readonly summary: string;
  /** Takes out of a failure's message what the summary left out. */
  scrub(message: string): string;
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

  constructor(private readonly nameOf: (field: string, id: number) => string | undefined) {}

  show(field: string, value: unknown, hidden = false): string {
    const secret = hidden || SECRET_FIELD.test(field);
    if (typeof value === 'string') return this.#text(value, !secret && NAMING_FIELDS.has(field));
    if (value === null || value === undefined || value instanceof Uint8Array) return '';
    if (Array.isArray(value)) return this.#list(value.map((item) => this.show(field, item, secret)));
    if (typeof value === 'object') return this.fields(value, secret).join(' ');
    if (secret) return '';
    if (typeof value === 'boolean') return value ? 'on' : 'off';
    return this.nameOf(field, Number(value)) ?? String(value);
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

  #list(items: string[]): string {
    const shown = items.filter(Boolean);
    const more = shown.length - MAX_LISTED;
    return shown.slice(0, MAX_LISTED).join(', ') + (more > 0 ? ` and ${more} more` : '');
  }
}

export class Summaries {
  readonly #staged = new Map<number, string>();
  readonly #packages = new Map<number, string>();

  constructor(private readonly bundleName: (id: number) => string | undefined) {}

  /** Call it before the procedure runs, while the bundles that it names still exist. */
  of(name: string, procedure: Procedure, input: unknown): Wording {
    const reading = new Reading((field, id) => this.#nameOf(name, field, id));
    const rest = new Map(Object.entries(procedure.input.safeParse(input).data ?? {}));
    const phrase = (PHRASES[name as ProcedureName] ?? plainly(name)).replace(/\{(\w+)\}/g, (_, field: string) => {
      const value: unknown = rest.get(field);
      rest.delete(field);
      return reading.show(field, value);
    });
    const details = reading.fields(Object.fromEntries(rest)).join('; ');
    const scrub = (message: string): string =>
      reading.withheld.reduce((text, secret) => text.replaceAll(secret, '…'), message);
    return {
      summary: clip(details ? `${phrase.trim()} (${details})` : phrase.trim(), MAX_SUMMARY),
      scrub: (message) => clip(withoutUrlSecrets(clip(scrub(message), MAX_SUMMARY * 10)), MAX_SUMMARY),
    };
  }

  /** A commit names staged files only by their numbers. */
  learn(name: string, output: unknown): void {
    if (name === 'deployments.stage') {
      const staged = output as Output<'deployments.stage'>;
      this.#packages.set(staged.id, `${staged.name} ${staged.version}`).delete(staged.id - MAX_STAGED_NAMES);
    }
    if (name !== 'staging.add') return;
    for (const { id, name: file, bundle } of output as Staged[]) {
      this.#staged.set(id, bundle ? `${bundle.label} ${bundle.version}` : withoutUrlSecrets(file));
      this.#staged.delete(id - MAX_STAGED_NAMES);
    }
  }

  #nameOf(procedure: string, field: string, id: number): string | undefined {
    const isId = field === 'id' || field === 'ids';
    if (isId && procedure.startsWith('staging.')) return this.#staged.get(id);
    if (isId && procedure.startsWith('deployments.')) return this.#packages.get(id);
    const isBundle = /^(bundle(Id)?s?|updates)$/.test(field) || (isId && procedure.startsWith('bundles.'));
    return isBundle ? this.bundleName(id) : undefined;
  }
}
