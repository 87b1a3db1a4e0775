import { createHmac, randomBytes } from 'node:crypto';
import { IllegalStateException, Role } from '../../../api';
import type { Input, Output } from '../../../contract';
import { type Role as ConsoleRole, ROLES } from '../../../contract/declare';
import { callError } from '../../../contract/transport/failures';
import type { Identity } from '../../../contract/users';
import type { ServiceHost } from '../../services/host';
import type { Directory } from '../../services/user/directory';
import { PASSWORD_KEY, type RoleRecord } from '../../services/user/records';
import type { Caller } from '../thread';
import { type AccessTable, digestOf, identify } from './admission';
import { hashOf, hashPassword, verifyPassword } from './passwords';
import { Sessions, SESSION_MS } from './sessions';
import { Throttle } from './throttle';

/** Proves an earlier sign-in with the present password, and opens nothing by itself. */
function deviceProof(hash: string, nonce = randomBytes(12).toString('base64url')): string {
  return `${nonce}.${createHmac('sha256', hash).update(nonce).digest('base64url')}`;
}

const isProof = (device: string, hash: string): boolean =>
  digestOf(device) === digestOf(deviceProof(hash, device.split('.')[0]));

/** The console's sign-in, on top of User Admin's directory. */
export class SignIn {
  readonly #settings;
  readonly #sessions: Sessions;
  /** Strangers queue apart from clients that have signed in before, and so cannot keep those out. */
  readonly #throttles: Record<'strangers' | 'known', Throttle>;
  #table: AccessTable;
  #cancelExpiry: (() => void) | undefined;

  /** `announce` hears each new table, before anything else can happen under it. */
  constructor(
    private readonly host: ServiceHost,
    private readonly directory: Directory,
    private readonly announce: (table: AccessTable) => void,
  ) {
    const now = (): number => host.clock.now();
    this.#settings = host.documents<boolean>('access.settings');
    this.#sessions = new Sessions(host.documents('access.sessions'));
    this.#throttles = { strangers: new Throttle(now), known: new Throttle(now) };
    this.#table = { signInRequired: this.#settings.get('signInRequired') ?? false, sessions: new Map() };
    // With their names taken, no user can be called `admin` and imply that role by being it.
    host.transaction(() => ROLES.forEach((name) => directory.create(name, Role.GROUP)));
    directory.guard(() => this.#keepGroupsAndAdmin());
    directory.onChange((changes) => changes.every(({ part }) => part === 'properties') || this.#refresh());
    this.#refresh();
  }

  identify(caller: Caller): Identity {
    return identify(this.#table, caller, this.host.clock.now());
  }

  roleOf(role: RoleRecord | undefined): ConsoleRole | undefined {
    const implied = this.directory.implied(role);
    return ROLES.findLast((name) => implied.has(name));
  }

  require(signInRequired: boolean): void {
    if (signInRequired && !this.#hasAdmin()) {
      const remedy = 'Add a user to the group admin, and give that user a password.';
      throw callError('NO_ADMIN', 'Sign-in needs an admin with a password.', remedy);
    }
    this.#settings.set('signInRequired', signInRequired);
    this.#refresh(signInRequired);
  }

  async open({ user, password, device }: Input<'session.signIn'>, caller: Caller): Promise<Output<'session.signIn'>> {
    const proven = device !== undefined && isProof(device, this.#hashOf(user) ?? randomBytes(16).toString('hex'));
    const inProcess = caller.transport === 'desktop' || caller.transport === 'local';
    const hash = await this.#verify(user, password, proven ? device : inProcess ? caller.transport : undefined);
    if (hash === undefined) throw callError('SIGN_IN_FAILED', 'The name or the password is wrong.');
    if (!this.roleOf(this.directory.get(user))) {
      const remedy = `Ask an admin to add ${user} to the group viewer, operator or admin.`;
      throw callError('FORBIDDEN', `${user} has no role in the console.`, remedy);
    }
    const token = this.#sessions.open(user, hash, this.host.clock.now());
    this.close(caller);
    return { token, device: deviceProof(hash), identity: this.identify({ ...caller, session: digestOf(token) }) };
  }

  close({ session }: Caller): void {
    try {
      if (session !== undefined) this.#sessions.close(session);
    } finally {
      this.#refresh();
    }
  }

  async changePassword(current: string, password: string, caller: Caller): Promise<void> {
    const { user } = this.identify(caller);
    if (user === undefined) throw callError('SIGN_IN_REQUIRED', 'Nobody is signed in.', 'Sign in first.');
    const old = await this.#verify(user, current, caller.session);
    if (old === undefined) throw callError('SIGN_IN_FAILED', 'The current password is wrong.');
    const hash = await hashPassword(password);
    // An admin's reset, made meanwhile, must not be undone.
    const role = this.#hashOf(user) === old ? this.directory.get(user) : undefined;
    if (!role) throw callError('SIGN_IN_REQUIRED', 'The password was changed meanwhile.', 'Sign in again.');
    this.setHash(role, hash, caller);
  }

  setHash(user: RoleRecord, hash: string, { session }: Caller): void {
    if (session !== undefined) this.#sessions.carryOver(session, user.name, hash);
    this.directory.set(user, 'credentials', PASSWORD_KEY, hash);
  }

  /** Gives the user's hash if the password fits it. `client` names one that has failures counted for it alone. */
  async #verify(user: string, password: string, client: string | undefined): Promise<string | undefined> {
    const hash = this.#hashOf(user);
    const throttle = this.#throttles[client === undefined ? 'strangers' : 'known'];
    const passed = await throttle.attempt(JSON.stringify([user, client]), () => verifyPassword(password, hash));
    return passed && this.#hashOf(user) === hash ? hash : undefined;
  }

  #hashOf(name: string): string | undefined {
    const role = this.directory.get(name);
    return role?.type === Role.USER ? hashOf(role) : undefined;
  }

  #hasAdmin(): boolean {
    return this.directory.all().some((role) => this.#hashOf(role.name) && this.roleOf(role) === 'admin');
  }

  #keepGroupsAndAdmin(): void {
    const missing = ROLES.find((name) => !this.directory.get(name));
    if (missing) {
      throw new IllegalStateException(`The group ${missing} is one of the console's roles, and cannot be removed.`, {
        remedy: 'Remove its members instead.',
      });
    }
    if (this.#table.signInRequired && !this.#hasAdmin()) {
      throw new IllegalStateException('That would leave no admin who can sign in.', {
        remedy: 'First make another user an admin with a password, or turn sign-in off.',
      });
    }
  }

  #refresh(signInRequired = this.#table.signInRequired): void {
    const { clock } = this.host;
    const { live, ended } = this.#sessions.sift((user) => this.#hashOf(user), clock.now());
    const users = new Set(live.map(([, { user }]) => user));
    const roles = new Map([...users].map((user) => [user, this.roleOf(this.directory.get(user))]));
    const sessions = new Map(live.map(([id, { user, expires }]) => [id, { user, expires, role: roles.get(user) }]));
    this.#table = { signInRequired, sessions };
    this.announce(this.#table);
    this.#cancelExpiry?.();
    const next = live.reduce((soonest, [, { expires }]) => Math.min(soonest, expires - clock.now()), SESSION_MS);
    this.#cancelExpiry = live.length > 0 ? clock.after(next, () => this.#refresh()) : undefined;
    for (const id of ended) this.#sessions.close(id);
  }
}
