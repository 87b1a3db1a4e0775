import {
  type Authorization,
  IllegalArgumentException,
  Role,
  type ServiceReference,
  type User,
  UserAdmin,
  type UserAdminEvent,
  UserAdminListener,
} from '../../../api';
import { matchNode } from '../../../api/filter-match';
import { parseFilter } from '../../../api/filter-syntax';
import { whiteboard } from '../event/whiteboard';
import type { ServiceHost } from '../host';
import type { Directory } from './directory';
import { ADMIN, Facades, frozen } from './facades';
import type { RoleRecord } from './records';

const TOPIC = 'org/osgi/service/useradmin/UserAdmin/';

/** A filter ignores the case of keys, but a dictionary does not: the exact spelling wins. */
function propertyOf({ state: { properties } }: RoleRecord, key: string): unknown {
  return properties.get(key) ?? [...properties].find(([other]) => other.toLowerCase() === key.toLowerCase())?.[1];
}

function matching(roles: RoleRecord[], filter: unknown): RoleRecord[] {
  if (filter === undefined || filter === null) return roles;
  if (typeof filter !== 'string') throw new IllegalArgumentException('The filter must be a string.');
  const node = parseFilter(filter);
  return roles.filter((role) => matchNode(node, (key) => propertyOf(role, key)));
}

function authorization(directory: Directory, user: RoleRecord | undefined): Authorization {
  return frozen<Authorization>({
    getName: () => user?.name,
    hasRole: (name) => directory.implied(user).has(name),
    getRoles: () => [...directory.implied(user).keys()].filter((name) => name !== Role.USER_ANYONE),
  });
}

function createService(host: ServiceHost, directory: Directory, facades: Facades): UserAdmin {
  const facadeOf = (role: RoleRecord | undefined): Role | undefined => role && facades.of(role);
  return frozen<UserAdmin>({
    createRole: ((name: string, type: unknown) => {
      host.check(ADMIN);
      return facadeOf(directory.create(name, type));
    }) as UserAdmin['createRole'],
    removeRole(name) {
      host.check(ADMIN);
      return directory.remove(name);
    },
    getRole: (name) => facadeOf(directory.get(name)),
    getRoles: (filter) => matching(directory.all(), filter).map((role) => facades.of(role)),
    getUser(key, value) {
      if (typeof value !== 'string') return undefined;
      const found = directory
        .all()
        .filter((role) => role.type === Role.USER && role.state.properties.get(key) === value);
      return found.length === 1 ? (facadeOf(found[0]) as User) : undefined;
    },
    getAuthorization: (user) => authorization(directory, user ? facades.recordOf(user) : undefined),
  });
}

/** Returns what tells the listeners that are registered at that moment. */
function trackListeners(host: ServiceHost): (event: UserAdminEvent) => void {
  const tracker = whiteboard(host, UserAdminListener, ({ bundle, service }) => {
    let open = true;
    const deliver = async (event: UserAdminEvent): Promise<void> => {
      try {
        if (open) await host.callAs(bundle, async () => service.roleChanged(event));
      } catch (error) {
        host.report(bundle, error);
      }
    };
    return { deliver, close: () => void (open = false) };
  });
  return (event) => {
    // Not a microtask: a listener that answers each change with another must not starve the thread.
    for (const { deliver } of tracker.getServices()) setImmediate(() => void deliver(event));
  };
}

/** Compendium 107.5.1. */
function post(host: ServiceHost, event: UserAdminEvent): void {
  const { type, role, reference } = event;
  host.post(TOPIC + type, {
    event,
    role,
    'role.name': role.getName(),
    'role.type': role.getType(),
    service: reference,
    'service.id': reference.getProperty('service.id'),
    'service.objectClass': reference.getProperty('objectClass'),
    'service.pid': reference.getProperty('service.pid'),
  });
}

/** Offers the directory to bundles as User Admin (Compendium 107). */
export function registerUserAdmin(host: ServiceHost, directory: Directory): void {
  const facades = new Facades(host, directory);
  const tell = trackListeners(host);
  const reference: ServiceReference<UserAdmin> = host.context
    .registerService(UserAdmin, createService(host, directory, facades), { 'service.pid': UserAdmin })
    .getReference();
  directory.onChange((changes) =>
    host.privileged(() => {
      for (const { type, role } of changes) {
        const event = Object.freeze({ type, reference, role: facades.of(role) });
        tell(event);
        post(host, event);
      }
    }),
  );
}
