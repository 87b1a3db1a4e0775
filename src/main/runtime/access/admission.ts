// The rule of access, which the runtime's thread and its supervisor share.
import { createHash } from 'node:crypto';
import { includesRole, OPEN_NAMES } from '../../../contract/access';
import type { AuditEntry } from '../../../contract/audit';
import type { CallError } from '../../../contract/client';
import type { Role } from '../../../contract/declare';
import { callError } from '../../../contract/transport/failures';
import type { Identity } from '../../../contract/users';
import type { Caller } from '../thread';

/** The runtime sends its AccessTable under this name whenever it changes. The contract lacks it, so no client hears it. */
export const TABLE_EVENT = 'access:table';
/** The supervisor hands a Note to the runtime under this name. The contract lacks it, so no client can call it. */
export const NOTE_CALL = 'access:note';

/** Something for the audit trail that has ended. */
export type Note = Omit<AuditEntry, 'sequence' | 'count'>;

export interface AccessTable {
  readonly signInRequired: boolean;
  /** By the digest of the token. */
  readonly sessions: ReadonlyMap<string, { readonly user: string; readonly role?: Role; readonly expires: number }>;
}

/** A token is known only to its client. Everything here goes by its digest. */
export const digestOf = (token: string): string => createHash('sha256').update(token).digest('base64url');

/** What a caller without a session may do. A new transport must be entered here, with no role if it is no console. */
const WITHOUT_SESSION: Record<Caller['transport'], { signInOff?: Role; signInOn?: Role }> = {
  desktop: { signInOff: 'admin' },
  websocket: { signInOff: 'admin' },
  http: { signInOff: 'admin' },
  // This process has opened the storage folder itself, so its user owns the runtime.
  local: { signInOff: 'admin', signInOn: 'admin' },
};

export function identify({ signInRequired, sessions }: AccessTable, caller: Caller, now: number): Identity {
  const found = caller.session === undefined ? undefined : sessions.get(caller.session);
  const session = found && found.expires > now ? found : undefined;
  const { signInOff, signInOn } = WITHOUT_SESSION[caller.transport];
  if (!signInRequired) return { signInRequired, ...session, role: signInOff };
  return caller.session === undefined ? { signInRequired, role: signInOn } : { signInRequired, ...session };
}

export const admits = ({ role }: Identity, name: string, needed: Role): boolean =>
  OPEN_NAMES.has(name) || includesRole(role, needed);

/** `what` is the name of a procedure or topic, or words for a part of one. */
export function refusal({ user, role }: Identity, what: string, needed: Role): CallError {
  if (user === undefined) {
    const remedy = 'Sign in, or sign in again if your session has ended. "mortise exec" takes --user.';
    return callError('SIGN_IN_REQUIRED', 'This runtime requires sign-in.', remedy);
  }
  const held = role ? `has the role ${role}` : 'has no role';
  const message = `${user} ${held}, and this needs the role ${needed} (${what}).`;
  return callError('FORBIDDEN', message, `Ask an admin to add ${user} to the group ${needed}.`);
}
