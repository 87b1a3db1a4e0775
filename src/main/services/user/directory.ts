import { IllegalArgumentException, IllegalStateException, Role, type UserAdminEventType } from '../../../api';
import type { ServiceHost } from '../host';
import { Implication, type Implied } from './implication';
import {
  checkName,
  checkValue,
  emptyRole,
  fromStored,
  type RoleRecord,
  type RoleState,
  type Shelf,
  type StoredRole,
  toStored,
} from './records';

export interface Change {
  readonly type: UserAdminEventType;
  readonly role: RoleRecord;
  /** What a ROLE_CHANGED concerns. */
  readonly part?: Shelf | 'members';
}

type Edit = Change & { readonly state?: Partial<RoleState> };

function without({ state: { basic, required } }: RoleRecord, name: string): Partial<RoleState> | undefined {
  if (!basic.includes(name) && !required.includes(name)) return undefined;
  const others = (names: readonly string[]): string[] => names.filter((other) => other !== name);
  return { basic: others(basic), required: others(required) };
}

/** The roles. Every change, whoever asks for it, passes the guards and is stored before anyone hears of it. */
export class Directory {
  readonly #roles = new Map<string, RoleRecord>();
  readonly #stored;
  readonly #guards: (() => void)[] = [];
  readonly #listeners: ((changes: readonly Change[]) => void)[] = [];
  #implication: Implication | undefined;
  #closed = false;

  constructor(private readonly host: Pick<ServiceHost, 'documents' | 'transaction' | 'own'>) {
    this.#stored = host.documents<StoredRole>('user.roles');
    this.#roles.set(Role.USER_ANYONE, emptyRole(Role.USER_ANYONE, Role.ROLE));
    for (const [name, stored] of this.#stored.entries()) this.#roles.set(name, fromStored(name, stored));
    host.own(() => (this.#closed = true));
  }

  /** `check` sees the directory as a change would leave it, and throws to refuse the change. */
  guard(check: () => void): void {
    this.#guards.push(check);
  }

  onChange(listener: (changes: readonly Change[]) => void): void {
    this.#listeners.push(listener);
  }

  get(name: string): RoleRecord | undefined {
    return this.#roles.get(name);
  }

  all(): RoleRecord[] {
    return [...this.#roles.values()];
  }

  exists(role: RoleRecord): boolean {
    return this.#roles.get(role.name) === role;
  }

  /** No role, like a removed one, implies only what `user.anyone` does. */
  implied(role: RoleRecord | undefined): Implied {
    this.#implication ??= new Implication(this.all().map(({ name, state }) => ({ name, ...state })));
    return this.#implication.of(role && this.exists(role) ? role.name : undefined);
  }

  create(name: string, type: unknown): RoleRecord | undefined {
    if (type !== Role.USER && type !== Role.GROUP) {
      throw new IllegalArgumentException('Only users and groups can be created.', {
        remedy: 'Give Role.USER or Role.GROUP as the type.',
      });
    }
    if (this.#roles.has(checkName(name, "A role's name"))) return undefined;
    const role = emptyRole(name, type);
    this.#commit([{ type: 'ROLE_CREATED', role }]);
    return role;
  }

  remove(name: string): boolean {
    const role = this.#roles.get(name);
    if (!role || role.type === Role.ROLE) return false;
    const departures = this.all().flatMap((group): Edit[] => {
      const state = group === role ? undefined : without(group, name);
      return state ? [{ type: 'ROLE_CHANGED', role: group, part: 'members', state }] : [];
    });
    this.#commit([...departures, { type: 'ROLE_REMOVED', role }]);
    return true;
  }

  addMember(group: RoleRecord, member: RoleRecord, kind: 'basic' | 'required'): boolean {
    this.#requireExisting(member);
    if (without(group, member.name)) return false;
    this.#change(group, 'members', { [kind]: [...group.state[kind], member.name] });
    return true;
  }

  removeMember(group: RoleRecord, member: RoleRecord): boolean {
    const state = this.exists(member) ? without(group, member.name) : undefined;
    if (state) this.#change(group, 'members', state);
    return state !== undefined;
  }

  set(role: RoleRecord, shelf: Shelf, key: string, value: unknown): void {
    const entry = [checkName(key, 'A key'), checkValue(value)] as const;
    this.#change(role, shelf, { [shelf]: new Map([...role.state[shelf], entry]) });
  }

  delete(role: RoleRecord, shelf: Shelf, key: string): boolean {
    const rest = new Map(role.state[shelf]);
    if (!rest.delete(key)) return false;
    this.#change(role, shelf, { [shelf]: rest });
    return true;
  }

  #requireExisting(role: RoleRecord): void {
    if (!this.exists(role)) throw new IllegalStateException(`The role ${role.name} has been removed.`);
  }

  #change(role: RoleRecord, part: Change['part'], state: Partial<RoleState>): void {
    this.#requireExisting(role);
    this.#commit([{ type: 'ROLE_CHANGED', role, part, state }]);
  }

  #commit(edits: readonly Edit[]): void {
    if (this.#closed) throw new IllegalStateException('User Admin has stopped.');
    const undos = edits.map((edit) => this.#apply(edit));
    try {
      for (const check of this.#guards) check();
      this.host.transaction(() => {
        for (const { type, role } of edits) {
          if (type === 'ROLE_REMOVED') this.#stored.delete(role.name);
          else this.#stored.set(role.name, toStored(role));
        }
      });
    } catch (error) {
      for (const undo of undos) undo();
      this.#implication = undefined;
      throw error;
    }
    for (const listener of this.#listeners) listener(edits);
  }

  /** Returns what takes the edit back. */
  #apply({ type, role, part, state }: Edit): () => void {
    const before = role.state;
    role.state = { ...before, ...state };
    if (type === 'ROLE_REMOVED' || part === 'members') this.#implication = undefined;
    if (type === 'ROLE_REMOVED') this.#roles.delete(role.name);
    else this.#roles.set(role.name, role);
    return () => {
      role.state = before;
      if (type === 'ROLE_CREATED') this.#roles.delete(role.name);
      else this.#roles.set(role.name, role);
    };
  }
}
