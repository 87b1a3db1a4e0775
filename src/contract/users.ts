import { z } from 'zod';
import { auditProcedures, auditTopics } from './audit';
import { command, none, query, ROLES, topic } from './declare';

const name = z.string().min(1).max(256);
const names = z.array(z.string());
const password = z.string().max(65_536);
const consoleRole = z.enum(ROLES);

/** Who a connection is. Without a `role` it may only sign in. */
const identity = z.object({
  signInRequired: z.boolean(),
  user: z.string().optional(),
  role: consoleRole.optional(),
  expires: z.number().optional(),
});
export type Identity = z.infer<typeof identity>;

const roleRow = z.object({
  name: z.string(),
  kind: z.enum(['user', 'group', 'anyone']),
  /** The highest of the console's groups that it implies. */
  consoleRole: consoleRole.optional(),
  hasPassword: z.boolean(),
  basic: names,
  required: names,
});
export type RoleRow = z.infer<typeof roleRow>;

const roleDetail = roleRow.extend({
  /** Bytes are shown by their number only. */
  properties: z.array(z.object({ key: z.string(), value: z.string(), binary: z.boolean() })),
  credentialKeys: names,
  /** The groups that it implies, each `through` a basic member, and `with` the required ones. */
  implies: z.array(z.object({ group: z.string(), through: z.string(), with: names })),
  /** Groups in which it has some footing, but which it does not imply. */
  misses: z.array(z.object({ group: z.string(), lacksBasic: z.boolean(), lacksRequired: names })),
});
export type RoleDetail = z.infer<typeof roleDetail>;

const member = z.object({ group: name, member: name });
const entry = z.object({ name, key: name });

export const userProcedures = {
  'session.current': query(none, identity),
  /**
   * The client presents `token` from then on. `device` is what an earlier sign-in of this user gave:
   * it exempts the client from the waits that others' failures have caused.
   */
  'session.signIn': command(
    z.object({ user: name, password, device: z.string().max(256).optional() }),
    z.object({ token: z.string(), device: z.string(), identity }),
    'viewer',
  ),
  'session.signOut': command(none, none, 'viewer'),
  /** Ends the user's other sessions. */
  'session.changePassword': command(z.object({ current: password, password }), none, 'viewer'),

  'users.list': query(none, z.array(roleRow), 'admin'),
  'users.detail': query(z.object({ name }), roleDetail, 'admin'),
  /** The new role becomes a basic member of `groups`. */
  'users.create': command(
    z.object({
      name,
      kind: z.enum(['user', 'group']),
      password: password.optional(),
      groups: z.array(name).optional(),
    }),
    roleRow,
    'admin',
  ),
  'users.remove': command(z.object({ name }), none, 'admin'),
  'users.addMember': command(member.extend({ required: z.boolean().optional() }), none, 'admin'),
  'users.removeMember': command(member, none, 'admin'),
  'users.setProperty': command(entry.extend({ value: z.string() }), none, 'admin'),
  'users.removeProperty': command(entry, none, 'admin'),
  'users.removeCredential': command(entry, none, 'admin'),
  /** Ends the user's sessions, but for the caller's own. */
  'users.setPassword': command(z.object({ name, password }), none, 'admin'),
  'users.requireSignIn': command(z.object({ required: z.boolean() }), none, 'admin'),
  ...auditProcedures,
};

export const userTopics = {
  /** Each connection hears only of its own. */
  'session.changed': topic(identity),
  /** The roles that were created, changed or removed. What others imply may have changed with them. */
  'users.changed': topic(z.object({ names }), 'admin'),
  ...auditTopics,
};
