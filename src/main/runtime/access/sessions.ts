import { randomBytes } from 'node:crypto';
import type { Documents } from '../../services/host';
import { digestOf } from './admission';

export const SESSION_MS = 12 * 60 * 60_000;
const MAX_SESSIONS_PER_USER = 100;

export interface StoredSession {
  readonly user: string;
  /** The digest of the password's hash. Another password, or another user of this name, ends the session. */
  readonly stamp: string;
  readonly expires: number;
}

/** The sessions, by the digest of their token. They are stored, and so outlast the runtime's thread. */
export class Sessions {
  readonly #sessions: Map<string, StoredSession>;

  constructor(private readonly stored: Documents<StoredSession>) {
    this.#sessions = new Map(stored.entries());
  }

  /** Gives the token. */
  open(user: string, hash: string, now: number): string {
    const token = randomBytes(32).toString('base64url');
    const own = [...this.#sessions].filter(([, session]) => session.user === user);
    for (const [oldest] of own.slice(0, 1 - MAX_SESSIONS_PER_USER)) this.close(oldest);
    this.#set(digestOf(token), { user, stamp: digestOf(hash), expires: now + SESSION_MS });
    return token;
  }

  close(id: string): void {
    if (this.#sessions.delete(id)) this.stored.delete(id);
  }

  /** Lets this session, if it is the user's, outlast the change to a new password. */
  carryOver(id: string, user: string, hash: string): void {
    const session = this.#sessions.get(id);
    if (session?.user === user) this.#set(id, { ...session, stamp: digestOf(hash) });
  }

  /** Those that still hold, and the ids of the others. */
  sift(
    hashOf: (user: string) => string | undefined,
    now: number,
  ): { live: [string, StoredSession][]; ended: string[] } {
    const holds = ({ user, stamp, expires }: StoredSession): boolean =>
      expires > now && stamp === digestOf(hashOf(user) ?? '');
    const live: [string, StoredSession][] = [];
    const ended: string[] = [];
    for (const [id, session] of this.#sessions) {
      if (holds(session)) live.push([id, session]);
      else ended.push(id);
    }
    return { live, ended };
  }

  #set(id: string, session: StoredSession): void {
    this.stored.set(id, session);
    this.#sessions.set(id, session);
  }
}
