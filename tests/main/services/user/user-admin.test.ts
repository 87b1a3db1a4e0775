import { describe, expect, it } from 'vitest';
import {
  AllPermission,
  type Event,
  EventHandler,
  type Group,
  IllegalArgumentException,
  IllegalStateException,
  InvalidSyntaxException,
  Role,
  SecurityException,
  type User,
  UserAdmin,
  UserAdminEvent,
  UserAdminListener,
  UserAdminPermission,
} from '../../../../src/api';
import { SignIn } from '../../../../src/main/runtime/access/sign-in';
import { EventService } from '../../../../src/main/services/event/event-admin';
import { Directory } from '../../../../src/main/services/user/directory';
import { registerUserAdmin } from '../../../../src/main/services/user/user-admin';
import { allow, setPolicy } from '../../../support/policy';
import { serviceOf, settled, startHost } from '../foundations';

async function world() {
  const t = await startHost();
  const directory = new Directory(t.host);
  registerUserAdmin(t.host, directory);
  const admin = serviceOf(t.context, UserAdmin);
  const user = (name: string) => admin.createRole(name, Role.USER)!;
  function group(name: string, basic: Role[] = [], required: Role[] = []) {
    const made = admin.createRole(name, Role.GROUP)!;
    basic.forEach(made.addMember);
    required.forEach(made.addRequiredMember);
    return made;
  }
  const rolesOf = (who?: User) => admin.getAuthorization(who).getRoles().sort();
  return { t, directory, admin, user, group, rolesOf, anyone: admin.getRole('user.anyone')! };
}

const names = (roles: Role[]) => roles.map((role) => role.getName());

describe('roles', () => {
  it('are users or groups with names of their own', async () => {
    const { admin, user, group } = await world();
    expect([user('ann').getType(), group('staff').getType()]).toEqual([1, 2]);
    for (const name of ['ann', 'staff', 'user.anyone']) expect(admin.createRole(name, Role.GROUP)).toBeUndefined();
    for (const type of [0, 3, '1', undefined])
      expect(() => admin.createRole('x', type as never)).toThrow(IllegalArgumentException);
    for (const name of ['', ' a', 'a\nb', 'x'.repeat(257), 7])
      expect(() => user(name as never)).toThrow(IllegalArgumentException);
    expect(user('__proto__')).toBe(admin.getRole('__proto__'));
    expect(Object.isFrozen(admin.getRole('ann')) && Object.isFrozen(admin.getRole)).toBe(true);
  });

  it('always include user.anyone, whose properties can be edited', async () => {
    const { admin, anyone } = await world();
    expect(admin.removeRole('user.anyone')).toBe(false);
    anyone.getProperties().set('a', 'b');
    expect([anyone.getType(), names(admin.getRoles('(a=b)'))]).toEqual([0, ['user.anyone']]);
  });

  it('are found by their properties alone', async () => {
    const { admin, user, group } = await world();
    const [ann, bob, staff] = [user('ann'), user('bob'), group('staff')];
    ann.getProperties().set('Site', 'north');
    staff.getProperties().set('Site', 'north');
    bob.getCredentials().set('Site', 'north');
    expect(names(admin.getRoles('(site=nor*)'))).toEqual(['ann', 'staff']);
    expect(admin.getRoles('(name=ann)')).toEqual([]);
    expect(() => admin.getRoles('(site')).toThrow(InvalidSyntaxException);
    expect(admin.getUser('Site', 'north')).toBe(ann);
    expect(admin.getUser('Site', 'south')).toBeUndefined();
    bob.getProperties().set('Site', 'north');
    expect(admin.getUser('Site', 'north')).toBeUndefined();
  });

  it('are members of a group once, and leave every group when removed', async () => {
    const { admin, user, group, rolesOf } = await world();
    const ann = user('ann');
    const [a, b] = [group('a', [ann]), group('b', [], [ann])];
    expect([a.addMember(ann), a.addRequiredMember(ann), b.addMember(ann), a.removeMember(b)]).not.toContain(true);
    expect(() => a.addMember({ ...ann })).toThrow(IllegalArgumentException);
    expect([admin.removeRole('ann'), admin.removeRole('ann')]).toEqual([true, false]);
    expect([a.getMembers(), b.getRequiredMembers()]).toEqual([[], []]);

    a.addMember(user('ann'));
    expect([rolesOf(ann), a.removeMember(ann)]).toEqual([[], false]);
    expect(() => ann.getProperties().set('k', 'v')).toThrow(IllegalStateException);
    expect(() => b.addMember(ann)).toThrow(IllegalStateException);
  });
});

describe('an authorization', () => {
  it('needs all required members and one basic member, and follows changes', async () => {
    const { admin, user, group, anyone, rolesOf } = await world();
    const [ann, bob] = [user('ann'), user('bob')];
    const trained = group('trained', [ann]);
    const shift = group('shift', [ann, bob], [trained]);
    group('no basic', [], [ann]);
    group('whoever is trained', [anyone], [trained]);
    expect(rolesOf(ann)).toEqual(['ann', 'shift', 'trained', 'whoever is trained']);
    expect(rolesOf(shift)).toEqual(['shift']);
    const held = admin.getAuthorization(bob);
    expect([held.getName(), held.hasRole('shift'), held.hasRole('user.anyone')]).toEqual(['bob', false, true]);
    trained.addMember(bob);
    expect(held.hasRole('shift')).toBe(true);
  });

  it('gains nothing from a cycle', async () => {
    const { user, group, rolesOf } = await world();
    const ann = user('ann');
    const [a, own] = [group('a'), group('own', [ann])];
    a.addMember(group('b', [a]));
    own.addRequiredMember(own);
    expect(rolesOf(ann)).toEqual(['ann']);
    a.addMember(ann);
    expect(rolesOf(ann)).toEqual(['a', 'ann', 'b']);
  });

  it('is anonymous without a user', async () => {
    const { admin, group, anyone, rolesOf } = await world();
    expect([admin.getAuthorization().getName(), rolesOf()]).toEqual([undefined, []]);
    group('public', [anyone]);
    expect(rolesOf()).toEqual(['public']);
  });
});

describe('properties and credentials', () => {
  it('are live, hold strings and copies of bytes, and are stored', async () => {
    const { t, directory, user, group } = await world();
    const ann = user('ann');
    group('staff', [ann], [group('trained')]);
    const [properties, bytes] = [ann.getProperties(), Uint8Array.of(1, 2)];
    ann.getProperties().set('photo', bytes);
    ann.getCredentials().set('pin', '1234');
    bytes.fill(9);
    (properties.get('photo') as Uint8Array).fill(9);
    expect([properties.get('photo'), properties.size]).toEqual([Uint8Array.of(1, 2), 1]);
    for (const value of [1, null, ['a'], new Uint16Array(1), new Proxy(bytes, {}), 'x'.repeat(65_537)])
      expect(() => properties.set('k', value as never)).toThrow(IllegalArgumentException);
    expect(() => properties.set(1 as never, 'v')).toThrow(IllegalArgumentException);
    expect(new Directory(t.host).all()).toEqual(directory.all());
    expect([properties.delete('photo'), properties.delete('photo')]).toEqual([true, false]);
    expect(new Directory(t.host).get('ann')!.state.properties.size).toBe(0);
  });

  it('compare bytes by content, and never with strings or other types', async () => {
    const ann = (await world()).user('ann');
    ann.getCredentials().set('key', Uint8Array.of(65, 0));
    ann.getCredentials().set('pin', '1');
    expect([ann.hasCredential('key', Uint8Array.of(65, 0)), ann.hasCredential('pin', '1')]).toEqual([true, true]);
    const wrong = { key: ['A', [65, 0], Uint8Array.of(65)], pin: [1, Uint8Array.of(49), '2'], none: [undefined] };
    for (const [key, values] of Object.entries(wrong))
      for (const value of values) expect(ann.hasCredential(key, value)).toBe(false);
  });
});

it('tells listeners and Event Admin of each change, later and in order', async () => {
  const { t, admin, user, group } = await world();
  new EventService(t.host, t.log);
  const [heard, posted] = [[] as string[], [] as Event[]];
  const context = await t.contextOf('listener');
  context.registerService(UserAdminListener, { roleChanged: () => Promise.reject(new Error('faulty')) });
  context.registerService(UserAdminListener, {
    roleChanged: ({ type, role }) => heard.push(`${UserAdminEvent[type]} ${role.getName()}`),
  });
  const topics = { 'event.topics': 'org/osgi/service/useradmin/UserAdmin/*' };
  context.registerService(EventHandler, { handleEvent: (event) => void posted.push(event) }, topics);
  const ann = user('ann');
  ann.getProperties().set('a', 'b');
  ann.getCredentials().set('pin', 'secret');
  group('staff', [ann]);
  admin.removeRole('ann');
  expect(heard).toEqual([]);
  await settled();
  expect(heard).toEqual(['1 ann', '2 ann', '2 ann', '1 staff', '2 staff', '2 staff', '4 ann']);
  expect(t.errors).toHaveLength(7);
  const reference = t.context.getServiceReference(UserAdmin)!;
  expect(posted).toHaveLength(7);
  expect(posted[6]!.topic).toBe('org/osgi/service/useradmin/UserAdmin/ROLE_REMOVED');
  expect(posted[6]!.properties).toEqual({
    event: { type: 'ROLE_REMOVED', reference, role: ann },
    role: ann,
    'role.name': 'ann',
    'role.type': 1,
    service: reference,
    'service.id': reference.getProperty('service.id'),
    'service.objectClass': [UserAdmin],
    'service.pid': UserAdmin,
  });
  expect(posted[6]!.getProperty('role')).toBe(ann);
});

describe('permissions', () => {
  type Things = { admin: UserAdmin; ann: User; staff: Group };
  const key = (name: string, action: string) => new UserAdminPermission(name, action);
  const ADMIN = new UserAdminPermission('admin');
  const EVERY_KEY = key('*', 'changeProperty,changeCredential,getCredential');

  // prettier-ignore
  it.each<[string, UserAdminPermission, UserAdminPermission, (things: Things) => unknown]>([
    ['createRole', ADMIN, EVERY_KEY, ({ admin }) => admin.createRole('bob', Role.USER)],
    ['removeRole', ADMIN, EVERY_KEY, ({ admin }) => admin.removeRole('ann')],
    ['addMember', ADMIN, EVERY_KEY, ({ staff, ann }) => staff.addMember(ann)],
    ['addRequiredMember', ADMIN, EVERY_KEY, ({ staff, ann }) => staff.addRequiredMember(ann)],
    ['removeMember', ADMIN, EVERY_KEY, ({ staff, ann }) => staff.removeMember(ann)],
    ['setting a property', key('a.*', 'changeProperty'), key('b.*', 'changeProperty'), ({ ann }) => ann.getProperties().set('a.b', '')],
    ['deleting a property', key('a', 'changeProperty'), ADMIN, ({ ann }) => ann.getProperties().delete('a')],
    ['the key admin', key('*', 'changeProperty'), ADMIN, ({ ann }) => ann.getProperties().set('admin', '')],
    ['setting a credential', key('a', 'changeCredential'), key('a', 'changeProperty'), ({ ann }) => ann.getCredentials().set('a', '')],
    ['deleting a credential', key('a', 'changeCredential'), key('a', 'getCredential'), ({ ann }) => ann.getCredentials().delete('a')],
    ['reading a credential', key('a', 'getCredential'), key('a', 'changeCredential'), ({ ann }) => ann.getCredentials().get('a')],
    ['hasCredential', key('a', 'getCredential'), ADMIN, ({ ann }) => ann.hasCredential('a', '')],
    ['reading the password', new AllPermission(), EVERY_KEY, ({ ann }) => ann.getCredentials().get('mortise.password')],
    ['replacing the password', new AllPermission(), EVERY_KEY, ({ ann }) => ann.getCredentials().set('mortise.password', '')],
  ])('guard %s', async (_, needed, notEnough, act) => {
    const { t, admin, user, group } = await world();
    const things = { admin, ann: user('ann'), staff: group('staff') };
    const context = await t.contextOf('caller');
    setPolicy(t.kernel, 'deny { (java.security.AllPermission) }');
    allow(t.kernel, context.getBundle(), notEnough);
    expect(() => t.as(context, () => act(things))).toThrow(SecurityException);
    allow(t.kernel, context.getBundle(), needed);
    expect(() => t.as(context, () => act(things))).not.toThrow();
  });

  it('leave properties readable, and list only the credentials that may be read', async () => {
    const { t, user } = await world();
    const ann = user('ann');
    ann.getProperties().set('site', 'north');
    for (const name of ['a', 'b', 'mortise.password']) ann.getCredentials().set(name, 'x');
    const context = await t.contextOf('caller');
    setPolicy(t.kernel, 'deny { (java.security.AllPermission) }');
    allow(t.kernel, context.getBundle(), key('a', 'getCredential'), key('mortise.*', 'getCredential'));
    expect(t.as(context, () => [ann.getProperties().get('site'), ann.getCredentials().keys()])).toEqual([
      'north',
      ['a'],
    ]);
  });
});

it('keeps the last admin from every edit of a bundle while sign-in is on', async () => {
  const { t, directory, admin, user, group, rolesOf } = await world();
  const signIn = new SignIn(t.host, directory, () => undefined);
  const [ann, bob, admins] = [user('ann'), user('bob'), admin.getRole('admin') as Group];
  const leads = group('leads', [ann, bob]);
  admins.addMember(leads);
  expect(() => signIn.require(true)).toThrow('needs an admin with a password');
  const hash = `$scrypt$ln=15,r=8,p=3$${'B'.repeat(22)}$${'B'.repeat(43)}`;
  ann.getCredentials().set('mortise.password', hash);
  signIn.require(true);
  const edits = [
    () => admin.removeRole('ann'),
    () => admin.removeRole('leads'),
    () => admin.removeRole('admin'),
    () => admin.removeRole('viewer'),
    () => leads.removeMember(ann),
    () => admins.removeMember(leads),
    () => admins.addRequiredMember(bob),
    () => leads.addRequiredMember(admins),
    () => ann.getCredentials().delete('mortise.password'),
    () => ann.getCredentials().set('mortise.password', 'no hash'),
  ];
  for (const edit of edits) expect(edit).toThrow(IllegalStateException);
  expect(rolesOf(ann)).toEqual(['admin', 'ann', 'leads']);
  expect(new Set(new Directory(t.host).all())).toEqual(new Set(directory.all()));
  bob.getCredentials().set('mortise.password', hash);
  expect(admin.removeRole('ann')).toBe(true);
});
