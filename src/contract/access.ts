// Who may use what. It imports only types, so that the console can share it.
import type { Role } from './declare';

const RANKS: Readonly<Record<Role, number>> = { viewer: 1, operator: 2, admin: 3 };

export const includesRole = (held: Role | undefined, needed: Role): boolean =>
  held !== undefined && RANKS[held] >= RANKS[needed];

/** All that is open to someone who has not signed in. Every other procedure and topic needs its declared role. */
export const OPEN_NAMES: ReadonlySet<string> = new Set([
  'session.current',
  'session.signIn',
  'session.signOut',
  'session.changed',
]);

export const MIN_PASSWORD_LENGTH = 8;
export const MAX_PASSWORD_LENGTH = 1024;

/** The HTTP header that carries a session's token. */
export const SESSION_HEADER = 'mortise-session';
