import { Role } from '../../../api';
import { type ProcedureName, runtimeProcedures } from '../../../contract';
import { includesRole, OPEN_NAMES } from '../../../contract/access';
import type { Failure, Procedure } from '../../../contract/declare';
import { failureOf } from '../../../contract/transport/failures';
import { type Change, Directory } from '../../services/user/directory';
import { AuditStore } from '../../store/audit-store';
import type { RuntimeContext } from '../context';
import { logFailure } from '../logging';
import type { EventListener } from '../supervisor/dispatch';
import type { Caller } from '../thread';
import { admits, type Note, NOTE_CALL, refusal, TABLE_EVENT } from './admission';
import { AuditTrail } from './audit-trail';
import { withChanges } from './phrases';
import { permissionTo, rowChanges } from './policy-phrases';
import { withoutSecretWords } from './shell-lines';
import { SignIn } from './sign-in';
import { certificateTitle, cleaned, clip, type Lookups, Summaries, type Wording } from './summaries';

type Parts = Pick<RuntimeContext, 'kernel' | 'services' | 'database' | 'log' | 'emit'>;
type Facts = Omit<Note, 'summary' | 'outcome'>;

const PROCEDURES = new Map<string, Procedure>(Object.entries(runtimeProcedures));

/** The queries that are recorded like commands. */
const DISCLOSURES: ReadonlySet<string> = new Set<ProcedureName>([
  'configurations.reveal',
  'configurations.exportWithSecrets',
  'audit.export',
]);

const isDryRun = (input: unknown): boolean => (input as { dryRun?: unknown } | null)?.dryRun === true;

/** A command on several things succeeds as a call, and gives a failure for each that went wrong. */
function endingOf(output: unknown): { outcome: Note['outcome']; failures: string[] } {
  const items = [output].flat() as ({ failure?: Failure; bundleId?: number; granted?: unknown } | undefined)[];
  const failures = items.flatMap((item) => item?.failure?.message ?? []);
  // A bundle that did not start is installed all the same, and a grant stands.
  const achieved = items.some((item) => !item?.failure || item.bundleId !== undefined || item.granted !== undefined);
  return { outcome: failures.length === 0 ? 'done' : achieved ? 'partial' : 'failed', failures };
}

function lookupsIn({ table, security: { denials, trust, policy } }: Parts['kernel']): Lookups {
  return {
    bundle: (id) => table.get(id)?.label,
    denial(id) {
      const found = denials.all().find((denial) => denial.id === id);
      return found && `${found.bundle.label} ${permissionTo([found.permission])}`;
    },
    certificate: (sha256) => trust.anchors.filter((anchor) => anchor.sha256 === sha256).map(certificateTitle)[0],
    rows: () => policy.state.rows,
  };
}

function wordsFor({ type, role, part }: Change): string {
  if (type === 'ROLE_CHANGED') return `Change the ${part} of ${role.name}`;
  return `${type === 'ROLE_CREATED' ? 'Create' : 'Remove'} ${role.name}`;
}

/** A runtime's users, sign-in and audit trail, and the gate that each call to it passes, a shell line's included. */
export class Access {
  readonly directory: Directory;
  readonly signIn: SignIn;
  readonly trail: AuditTrail;
  readonly #summaries: Summaries;

  constructor(private readonly parts: Parts) {
    const { kernel, services, database, log, emit } = parts;
    this.directory = new Directory(services);
    this.signIn = new SignIn(services, this.directory, (table) => (emit as EventListener)(TABLE_EVENT, table));
    this.trail = new AuditTrail(new AuditStore(database), {
      recorded: (entry) => emit('audit.recorded', entry),
      failed: (error) => database.isOpen && logFailure(log, kernel.system, 'ERROR', error),
    });
    this.#summaries = new Summaries(lookupsIn(kernel));
    this.directory.onChange((changes) => this.#recordRoles(changes));
    this.#followPolicy();
  }

  #followPolicy(): void {
    const { security } = this.parts.kernel;
    const { policy } = security;
    let [before, now] = [policy.state, policy.state];
    security.observe(() => {
      if (policy.state !== now) [before, now] = [now, policy.state];
    });
    policy.listen({
      edited: (words) => this.#recordBundle('PermissionAdmin', withChanges(words, rowChanges(before.rows, now.rows))),
      revoked: ({ label }, permissions) =>
        this.#recordOwn(
          'runtime',
          'policy.revoke',
          clip(`Revoke from the uninstalled ${label} the ${permissionTo(permissions)}`),
        ),
    });
  }

  async call(name: string, input: unknown, caller: Caller, perform: () => Promise<unknown>): Promise<unknown> {
    if (name === NOTE_CALL) return (input as Note[]).forEach((note) => this.trail.record(note));
    const procedure = PROCEDURES.get(name);
    // It has no handler either, and `perform` says so.
    if (!procedure) return perform();
    const identity = this.signIn.identify(caller);
    const facts = this.#facts(name, caller);
    if (!admits(identity, name, procedure.role)) {
      const error = refusal(identity, name, procedure.role);
      // A stranger's words have no place in the trail.
      const { summary } = this.#word(name, procedure, identity.user === undefined ? undefined : input);
      this.trail.record({ ...facts, summary, outcome: 'refused', reason: error.message });
      throw error;
    }
    // Each call that a line makes comes through here by itself, so the line, which may hold a password, is never kept.
    if (name === 'shell.run') return perform().catch((error) => Promise.reject(withoutSecretWords(input, error)));
    if (procedure.kind === 'query' && !DISCLOSURES.has(name)) return perform();
    if (name === 'configurations.import' && isDryRun(input)) return perform();
    if (name === 'session.signIn') return this.#signingIn(facts, input, perform);
    if (OPEN_NAMES.has(name) && identity.user === undefined) return perform();
    const output = await this.#audited(facts, this.#word(name, procedure, input), perform);
    this.#summaries.learn(name, output);
    return output;
  }

  /** For a handler that finds a call to reach further than its procedure's role allows. */
  requireAdmin(caller: Caller, what: string): void {
    const identity = this.signIn.identify(caller);
    if (!includesRole(identity.role, 'admin')) throw refusal(identity, what, 'admin');
  }

  /** Guards and records what an admin does through no procedure. */
  async asAdmin<T>(caller: Caller, action: string, summary: string, work: () => Promise<T>): Promise<T> {
    const facts = this.#facts(action, caller);
    try {
      this.requireAdmin(caller, action);
    } catch (error) {
      this.trail.record({ ...facts, summary: clip(summary), outcome: 'refused', reason: failureOf(error).message });
      throw error;
    }
    return this.#audited(facts, { summary: clip(summary), scrub: clip }, work);
  }

  #facts(action: string, caller: Caller): Facts {
    return { time: this.#now(), user: this.signIn.identify(caller).user, transport: caller.transport, action };
  }

  async #audited<T>(facts: Facts, { summary, scrub, resume }: Wording, perform: () => Promise<T>): Promise<T> {
    const end = this.trail.begin({ ...facts, summary });
    try {
      const output = await perform();
      const { outcome, failures } = endingOf(output);
      end(outcome, failures.length > 0 ? scrub(failures.join('\n')) : undefined, resume?.(output));
      return output;
    } catch (error) {
      const { code, message } = failureOf(error);
      end(code === 'FORBIDDEN' ? 'refused' : 'failed', scrub(message));
      throw error;
    }
  }

  /** A name that is no user's is not kept: it often is a password, typed into the wrong field. */
  async #signingIn(facts: Facts, input: unknown, perform: () => Promise<unknown>) {
    const user = this.#knownUser(input, 'user');
    const note = { ...facts, user, summary: user === undefined ? 'Sign in with an unknown name' : 'Sign in' };
    try {
      const output = await perform();
      this.trail.record({ ...note, outcome: 'done' });
      return output;
    } catch (error) {
      this.trail.record({ ...note, outcome: 'refused', reason: failureOf(error).message });
      throw error;
    }
  }

  #word(name: string, procedure: Procedure, input: unknown): Wording {
    // With a shell line's words the wrong way round, the password stands in the name's place.
    const stray = name === 'users.setPassword' && !this.#knownUser(input, 'name');
    return this.#summaries.of(name, procedure, stray ? { name: 'an unknown user', password: '' } : input);
  }

  #knownUser(input: unknown, field: string): string | undefined {
    const role = this.directory.get((input as Record<string, string> | null | undefined)?.[field] ?? '');
    return role?.type === Role.USER ? role.name : undefined;
  }

  #recordRoles(changes: readonly Change[]): void {
    const change = changes.at(-1);
    if (change && change.part !== 'properties') this.#recordBundle('UserAdmin', wordsFor(change));
  }

  /** Does nothing unless a bundle is at work, since a call is recorded by itself. */
  #recordBundle(action: string, words: string): void {
    const bundle = this.parts.kernel.calls.current?.bundle;
    if (bundle) this.#recordOwn('bundle', action, `${cleaned(words)} (by ${bundle.label})`);
  }

  #recordOwn(transport: string, action: string, summary: string): void {
    this.trail.record({ time: this.#now(), transport, action, summary, outcome: 'done' });
  }

  #now(): number {
    return this.parts.services.clock.now();
  }
}
