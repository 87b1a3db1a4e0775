import { describe, expect, it, vi } from 'vitest';
import { Role } from '../../../../src/api';
import { type AccessTable, digestOf } from '../../../../src/main/runtime/access/admission';
import { hashPassword, verifyPassword } from '../../../../src/main/runtime/access/passwords';
import { SESSION_MS } from '../../../../src/main/runtime/access/sessions';
import { SignIn } from '../../../../src/main/runtime/access/sign-in';
import { Throttle } from '../../../../src/main/runtime/access/throttle';
import type { Caller } from '../../../../src/main/runtime/thread';
import { Directory } from '../../../../src/main/services/user/directory';
import { startHost } from '../../services/foundations';

const password = 'caf\u00e9 au lait';
const hash = await hashPassword(password);
const stranger: Caller = { transport: 'websocket', connection: 'test' };
const codeOf = (work: Promise<unknown>) =>
  work.then(
    () => 'ok',
    (error) => error.failure.code,
  );

async function world() {
  const t = await startHost();
  const directory = new Directory(t.host);
  const tables: AccessTable[] = [];
  const signIn = new SignIn(t.host, directory, (table) => void tables.push(table));
  const ann = directory.create('ann', Role.USER)!;
  signIn.setHash(ann, hash, stranger);
  directory.addMember(directory.get('admin')!, ann, 'basic');
  signIn.require(true);
  const enter = async () => {
    const { token, device } = await signIn.open({ user: 'ann', password }, stranger);
    return { ...stranger, session: digestOf(token), device };
  };
  return { t, signIn, tables, enter };
}

it('salts a password, and takes it however its letters are composed', async () => {
  expect(hash).toMatch(/^\$scrypt\$/);
  expect(await hashPassword(password)).not.toBe(hash);
  expect(await verifyPassword(password.normalize('NFD'), hash)).toBe(true);
  expect(await verifyPassword('', undefined)).toBe(false);
  await expect(hashPassword('short')).rejects.toThrow('8 to 1024 characters');
});

describe('a session', () => {
  it('expires, and the supervisor is told', async () => {
    const { t, signIn, tables, enter } = await world();
    const caller = await enter();
    await t.advance(SESSION_MS - 1);
    expect(signIn.identify(caller)).toMatchObject({ user: 'ann', role: 'admin' });
    await t.advance(1);
    expect(signIn.identify(caller)).toEqual({ signInRequired: true });
    expect([tables.at(-1)!.sessions.size, t.host.documents('access.sessions').entries()]).toEqual([0, []]);
  });

  it("outlasts its own change of password, which ends the user's others", async () => {
    const { signIn, enter } = await world();
    const [own, other] = [await enter(), await enter()];
    expect(await codeOf(signIn.changePassword('wrong', 'a new password', own))).toBe('SIGN_IN_FAILED');
    await signIn.changePassword(password, 'a new password', own);
    expect([signIn.identify(own).role, signIn.identify(other).role]).toEqual(['admin', undefined]);
  });
});

describe('guessing', () => {
  it('gets five tries at once, and keeps out neither a known client nor, for long, a new one', async () => {
    const { t, signIn, enter } = await world();
    const { device } = await enter();
    const attempt = (input: object, caller = stranger) =>
      codeOf(signIn.open({ user: 'ann', password, ...input }, caller));
    const guesses = await Promise.all(Array.from({ length: 9 }, (_, n) => attempt({ password: `guess ${n}` })));
    expect(guesses).toEqual([...Array(5).fill('SIGN_IN_FAILED'), ...Array(4).fill('THROTTLED')]);
    expect([await attempt({}), await attempt({ device: `x${device}` })]).toEqual(['THROTTLED', 'THROTTLED']);
    expect([await attempt({ device }), await attempt({}, { ...stranger, transport: 'desktop' })]).toEqual(['ok', 'ok']);
    expect(await attempt({ user: 'nobody' })).toBe('SIGN_IN_FAILED');
    await t.advance(2_000);
    expect(await attempt({})).toBe('ok');
  });

  it('waits longer each time, up to a minute, and is forgotten', async () => {
    let now = 0;
    const throttle = new Throttle(() => now);
    const check = vi.fn(async () => false);
    const times: number[] = [];
    for (; now <= 190_000; now += 1_000)
      if ((await codeOf(throttle.attempt('ann', check))) === 'ok') times.push(now / 1000);
    expect(times).toEqual([0, 1, 2, 3, 4, 6, 10, 18, 34, 66, 126, 186]);
    expect(check).toHaveBeenCalledTimes(times.length);
    now += 15 * 60_000;
    for (let n = 0; n < 5; n++) expect(await throttle.attempt('ann', check)).toBe(false);
  });

  it('cannot fill an endless queue with other names', async () => {
    const throttle = new Throttle(() => 0);
    const all = await Promise.all(
      Array.from({ length: 50 }, (_, n) => codeOf(throttle.attempt(`${n}`, async () => false))),
    );
    expect(all.filter((code) => code === 'ok')).toHaveLength(32);
  });
});
