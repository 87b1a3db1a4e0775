import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { MAX_PASSWORD_LENGTH, MIN_PASSWORD_LENGTH } from '../../../contract/access';
import { callError } from '../../../contract/transport/failures';
import { PASSWORD_KEY, type RoleRecord } from '../../services/user/records';

/** A stored hash names its cost, so that a later release can raise it. This one takes 32 MiB. */
const PREFIX = '$scrypt$ln=15,r=8,p=3$';
const COST = { N: 2 ** 15, r: 8, p: 3, maxmem: 2 ** 26 };
const SALT_AND_KEY = /^[\w-]{22}\$[\w-]{43}$/;
/** Checked in place of a missing hash, so that an unknown name takes as long as a known one. */
const DECOY = `${PREFIX}${'A'.repeat(22)}$${'A'.repeat(43)}`;

function derive(password: string, salt: Buffer): Promise<Buffer> {
  // Keyboards differ in how they compose the same letter.
  return new Promise((resolve, reject) =>
    scrypt(password.normalize('NFKC'), salt, 32, COST, (error, key) => (error ? reject(error) : resolve(key))),
  );
}

export async function hashPassword(password: string): Promise<string> {
  const { length } = [...password];
  if (length < MIN_PASSWORD_LENGTH || length > MAX_PASSWORD_LENGTH) {
    const message = `A password must have ${MIN_PASSWORD_LENGTH} to ${MAX_PASSWORD_LENGTH} characters.`;
    throw callError('BAD_PASSWORD', message, 'Several words make a good one.');
  }
  const salt = randomBytes(16);
  return `${PREFIX}${salt.toString('base64url')}$${(await derive(password, salt)).toString('base64url')}`;
}

/** Whatever else a bundle with AllPermission has put there counts as no password. */
export function hashOf(role: RoleRecord | undefined): string | undefined {
  const hash = role?.state.credentials.get(PASSWORD_KEY);
  const valid = typeof hash === 'string' && hash.startsWith(PREFIX) && SALT_AND_KEY.test(hash.slice(PREFIX.length));
  return valid ? hash : undefined;
}

export async function verifyPassword(password: string, hash: string | undefined): Promise<boolean> {
  const [salt = '', key = ''] = (hash ?? DECOY).slice(PREFIX.length).split('$');
  const derived = await derive(password, Buffer.from(salt, 'base64url'));
  return timingSafeEqual(derived, Buffer.from(key, 'base64url')) && hash !== undefined;
}
