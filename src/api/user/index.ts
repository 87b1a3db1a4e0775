// User Admin (Compendium 107).
import { serviceKey, type ServiceReference } from '../service';

export const Role = Object.freeze({
  /** The type of `user.anyone` alone. */
  ROLE: 0,
  USER: 1,
  GROUP: 2,
  /** The role that always exists, and that everyone implies. */
  USER_ANYONE: 'user.anyone',
} as const);
export type RoleType = typeof Role.ROLE | typeof Role.USER | typeof Role.GROUP;

export type RoleValue = string | Uint8Array;

/** A live view: a change is stored when it returns. Bytes are copied on the way in and out. */
export interface RoleDictionary {
  readonly size: number;
  keys(): string[];
  has(key: string): boolean;
  get(key: string): RoleValue | undefined;
  set(key: string, value: RoleValue): void;
  delete(key: string): boolean;
}

export interface Role {
  getName(): string;
  getType(): RoleType;
  /** Anyone may read them. A change needs `changeProperty` for its key. */
  getProperties(): RoleDictionary;
}

export interface User extends Role {
  /** Reading a key needs `getCredential`, and changing it `changeCredential`. Lists leave out what may not be read. */
  getCredentials(): RoleDictionary;
  /** Bytes are compared by content, and never equal a string. */
  hasCredential(key: string, value: unknown): boolean;
}

/** It is implied by all its required members together with at least one basic member. */
export interface Group extends User {
  /** Adds a basic member. False if the role is a member of either kind already. */
  addMember(role: Role): boolean;
  addRequiredMember(role: Role): boolean;
  removeMember(role: Role): boolean;
  /** The basic ones. */
  getMembers(): Role[];
  getRequiredMembers(): Role[];
}

/** It follows later changes of membership. */
export interface Authorization {
  /** Undefined for the anonymous user. */
  getName(): string | undefined;
  hasRole(name: string): boolean;
  /** Without `user.anyone`. */
  getRoles(): string[];
}

export interface UserAdmin {
  /** Undefined if the name is taken. */
  createRole(name: string, type: typeof Role.USER): User | undefined;
  createRole(name: string, type: typeof Role.GROUP): Group | undefined;
  /** Also takes it out of every group. False if there is no such role, and for `user.anyone`. */
  removeRole(name: string): boolean;
  getRole(name: string): Role | undefined;
  /** Those whose properties match the filter, or all. */
  getRoles(filter?: string): Role[];
  /** The user with this property, if there is exactly one. */
  getUser(key: string, value: string): User | undefined;
  /** Without a user, that of the anonymous one. */
  getAuthorization(user?: User): Authorization;
}
export const UserAdmin = serviceKey<UserAdmin>('org.osgi.service.useradmin.UserAdmin');

export const UserAdminEvent = Object.freeze({ ROLE_CREATED: 1, ROLE_CHANGED: 2, ROLE_REMOVED: 4 } as const);
export type UserAdminEventType = keyof typeof UserAdminEvent;

export interface UserAdminEvent {
  readonly type: UserAdminEventType;
  /** User Admin's own. */
  readonly reference: ServiceReference<UserAdmin>;
  readonly role: Role;
}

/** Register it as a service. It hears each change in order, soon after it is stored. */
export interface UserAdminListener {
  roleChanged(event: UserAdminEvent): unknown;
}
export const UserAdminListener = serviceKey<UserAdminListener>('org.osgi.service.useradmin.UserAdminListener');
