// Roles as bundles hold them: frozen objects whose state is in closures.
import { createHash, timingSafeEqual } from 'node:crypto';
import {
  AllPermission,
  type Group,
  IllegalArgumentException,
  type Permission,
  Role,
  type RoleDictionary,
  type RoleValue,
  type User,
  UserAdminPermission,
} from '../../../api';
import type { ServiceHost } from '../host';
import type { Directory } from './directory';
import { asValue, checkName, copyValue, PASSWORD_KEY, type RoleRecord, type Shelf } from './records';

export const ADMIN = new UserAdminPermission('admin');

/** Bundles share these objects, and could otherwise leave things on their methods. */
export function frozen<T extends object>(object: T): T {
  for (const { value, get } of Object.values(Object.getOwnPropertyDescriptors(object))) Object.freeze(value ?? get);
  return Object.freeze(object);
}

function permissionFor(key: string, action: 'changeProperty' | 'changeCredential' | 'getCredential'): Permission {
  checkName(key, 'A key');
  if (key === PASSWORD_KEY && action !== 'changeProperty') return new AllPermission();
  // No permission can name the key `admin` with an action, so only the grant for every key covers it.
  return new UserAdminPermission(key === 'admin' ? '*' : key, action);
}

function same(held: RoleValue | undefined, given: RoleValue | undefined): boolean {
  if (held === undefined || given === undefined || typeof held !== typeof given) return false;
  const digest = (value: RoleValue): Buffer =>
    createHash('sha256')
      .update(typeof value === 'string' ? Buffer.from(value, 'utf16le') : value)
      .digest();
  return timingSafeEqual(digest(held), digest(given));
}

export class Facades {
  readonly #facades = new WeakMap<RoleRecord, Role>();
  readonly #records = new WeakMap<object, RoleRecord>();

  constructor(
    private readonly host: ServiceHost,
    private readonly directory: Directory,
  ) {}

  of(record: RoleRecord): Role {
    let facade = this.#facades.get(record);
    if (!facade) {
      facade = frozen({
        ...this.#role(record),
        ...(record.type !== Role.ROLE && this.#user(record)),
        ...(record.type === Role.GROUP && this.#group(record)),
      });
      this.#facades.set(record, facade);
      this.#records.set(facade, record);
    }
    return facade;
  }

  recordOf(role: Role): RoleRecord {
    const record = this.#records.get(role);
    if (record) return record;
    throw new IllegalArgumentException('That is not a role of this User Admin.', {
      remedy: 'Pass what createRole or getRole returned.',
    });
  }

  #role(record: RoleRecord): Role & { toString(): string } {
    const properties = this.#dictionary(record, 'properties');
    return {
      getName: () => record.name,
      getType: () => record.type,
      getProperties: () => properties,
      toString: () => record.name,
    };
  }

  #user(record: RoleRecord): Omit<User, keyof Role> {
    const credentials = this.#dictionary(record, 'credentials');
    return {
      getCredentials: () => credentials,
      hasCredential: (key, value) => same(credentials.get(key), asValue(value)),
    };
  }

  #group(record: RoleRecord): Omit<Group, keyof User> {
    const { host, directory } = this;
    const roles = (names: readonly string[]): Role[] =>
      names.flatMap((name) => directory.get(name) ?? []).map((member) => this.of(member));
    const checked = (member: Role): RoleRecord => {
      host.check(ADMIN);
      return this.recordOf(member);
    };
    return {
      addMember: (role) => directory.addMember(record, checked(role), 'basic'),
      addRequiredMember: (role) => directory.addMember(record, checked(role), 'required'),
      removeMember: (role) => directory.removeMember(record, checked(role)),
      getMembers: () => roles(record.state.basic),
      getRequiredMembers: () => roles(record.state.required),
    };
  }

  #dictionary(record: RoleRecord, shelf: Shelf): RoleDictionary {
    const { host, directory } = this;
    const secret = shelf === 'credentials';
    const keys = (): string[] =>
      [...record.state[shelf].keys()].filter((key) => !secret || host.allows(permissionFor(key, 'getCredential')));
    const get = (key: string): RoleValue | undefined => {
      if (secret) host.check(permissionFor(key, 'getCredential'));
      const value = record.state[shelf].get(key);
      return value === undefined ? undefined : copyValue(value);
    };
    const changeable = (key: string): string => {
      host.check(permissionFor(key, secret ? 'changeCredential' : 'changeProperty'));
      return key;
    };
    return frozen<RoleDictionary>({
      get size() {
        return keys().length;
      },
      keys,
      get,
      has: (key) => get(key) !== undefined,
      set: (key, value) => directory.set(record, shelf, changeable(key), value),
      delete: (key) => directory.delete(record, shelf, changeable(key)),
    });
  }
}
