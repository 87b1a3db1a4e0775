import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  AdminPermission,
  AllPermission,
  ConditionalPermissionAdmin,
  ConditionFactory,
  CustomPermission,
  FilePermission,
  PermissionAdmin,
  PermissionFactory,
  PermissionInfo,
  PropertyPermission,
  type ServiceName,
} from '../../../../src';
import { MAX_DENIALS } from '../../../../src/main/kernel/security/denials';
import { delivered, temporaryFolder } from '../../../support/framework';
import { ALLOW_ALL, as, at } from '../../../support/policy';
import { outcome, world } from './world';

const READ = '(java.util.PropertyPermission "k" "read")';
const read = new PropertyPermission('k', 'read');
const LOCATION = 'org.osgi.service.condpermadmin.BundleLocationCondition';
const SIGNER = 'org.osgi.service.condpermadmin.BundleSignerCondition';

async function setUp(policy = '', properties = {}) {
  const f = await world(policy, properties);
  const service = <S extends object>(name: ServiceName<S>) => {
    const context = f.framework.getBundleContext()!;
    return context.getService(context.getServiceReference(name)!)!;
  };
  return { f, a: await f.install('a'), b: await f.install('b'), service };
}

describe('the table', () => {
  it.each([
    ['', true, true],
    [`allow { ${at('a')} ${READ} }`, true, false],
    [`deny { ${at('a')} ${READ} } ${ALLOW_ALL}`, false, true],
    [`${ALLOW_ALL} deny { ${READ} }`, true, true],
    [`allow { ${at('*')} ${at('b')} ${READ} }`, false, true],
    [`allow { [${LOCATION} "test:a" "!"] ${READ} }`, false, true],
    [`allow { [${LOCATION} "test:a" "other"] ${READ} }`, true, false],
    [`allow { [${LOCATION} "test:\\\\*"] ${READ} }`, false, false],
    [`allow { [${SIGNER} "-"] ${READ} }`, false, false],
    [`allow { [${SIGNER} "-" "!"] ${READ} }`, true, true],
    [`allow { [${SIGNER} "not a name" "!"] ${READ} }`, false, false],
    [`allow { [com.acme.Unknown] ${READ} }`, false, false],
    [`deny { [com.acme.Unknown] ${at('a')} ${READ} } ${ALLOW_ALL}`, false, true],
    [`deny { [${LOCATION}] ${READ} } ${ALLOW_ALL}`, false, false],
    [`allow { (java.util.PropertyPermission "k" "fly") (com.acme.Unknown "k" "read") }`, false, false],
  ])('decides %j', async (policy, ...expected) => {
    const { f, a, b } = await setUp(ALLOW_ALL);
    expect(a.hasPermission(read)).toBe(true);
    f.policy(policy);
    expect([a.hasPermission(read), b.hasPermission(read)]).toEqual(expected);
  });

  it('comes after locations and before defaults, and all three survive a restart', async () => {
    const { f, a, b, service } = await setUp('', { 'org.osgi.framework.storage': join(temporaryFolder(), 's') });
    const answers = () => [a.hasPermission(read), b.hasPermission(read)];
    service(PermissionAdmin).setDefaultPermissions([]);
    expect(answers()).toEqual([false, false]);
    f.policy(ALLOW_ALL);
    expect(answers()).toEqual([true, true]);
    service(PermissionAdmin).setPermissions('test:a', []);
    await f.stop();
    await f.start();
    expect(answers()).toEqual([false, true]);
    service(PermissionAdmin).setPermissions('test:a', [PermissionInfo.parse(READ)]);
    f.policy('');
    expect([answers(), service(PermissionAdmin).getLocations()]).toEqual([[true, false], ['test:a']]);
  });

  it('commits an update once, whole, and only if nothing came between', async () => {
    const admin = (await setUp()).service(ConditionalPermissionAdmin);
    const [first, second] = [admin.newConditionalPermissionUpdate(), admin.newConditionalPermissionUpdate()];
    const rows = first.getConditionalPermissionInfos();
    const row = admin.newConditionalPermissionInfo(`${ALLOW_ALL} "x"`);
    rows.push(row, row);
    expect(() => first.commit()).toThrow('Two rows of the policy are named "x"');
    rows[1] = admin.newConditionalPermissionInfo(undefined, undefined, row.permissions, 'DENY');
    expect([first.commit(), first.commit(), second.commit()]).toEqual([true, false, false]);
    const added = admin.addConditionalPermissionInfo(undefined, [PermissionInfo.parse(READ)]);
    admin.setConditionalPermissionInfo('x', [], added.permissions);
    expect(admin.getConditionalPermissionInfos().map(({ name }) => name)).toEqual([
      added.name,
      'x',
      expect.any(String),
    ]);
    added.delete();
    const [kept, ...others] = admin.newConditionalPermissionUpdate().getConditionalPermissionInfos();
    expect([String(kept), others.length]).toEqual([`allow { ${READ} } "x"`, 1]);
    expect(() => kept!.delete()).toThrow('cannot delete itself');
  });

  it("answers for signers' names", async () => {
    const { service } = await setUp(`allow { [${SIGNER} "*, o=ACME; -"] ${READ} }`);
    const check = (signer: string) => () =>
      service(ConditionalPermissionAdmin).getAccessControlContext([signer]).checkPermission(read);
    expect(check('cn=Build, o=ACME; cn=Root')).not.toThrow();
    expect(check('cn=Build, o=Other')).toThrow('denied');
  });

  it('is not handed out with ServicePermission "*"', async () => {
    const f = await world(
      `allow { ${at('root')} (java.security.AllPermission) } allow { (org.osgi.framework.ServicePermission "*" "get,register") }`,
    );
    const [guest, root] = [await f.actor('guest'), await f.actor('root')];
    for (const attempt of [
      (s) => s.get(s.ConditionalPermissionAdmin).newConditionalPermissionUpdate().commit(),
      (s) => s.get(s.ConditionalPermissionAdmin).addConditionalPermissionInfo([], [new s.PermissionInfo('a.B')]),
      (s) => s.get(s.ConditionalPermissionAdmin).getConditionalPermissionInfos()[0].delete(),
      (s) => s.get(s.PermissionAdmin).setPermissions('x', []),
      (s) => s.get(s.PermissionAdmin).setDefaultPermissions([]),
      (s) => s.context.registerService(s.ConditionFactory, {}),
      (s) => s.context.registerService(s.PermissionFactory, {}),
    ])
      expect([await outcome(guest(attempt)), await outcome(root(attempt))]).toEqual(['guest', 'allowed']);
  });
});

describe('local and implied permissions', () => {
  it('bound a bundle even under an empty table, and warn of a bad line', async () => {
    const { f } = await setUp();
    const warnings: unknown[] = [];
    f.context.addFrameworkListener(({ type, error }) => warnings.push(type, (error as Error).message));
    const c = await f.install('c', {}, { 'OSGI-INF/permissions.perm': `${READ}\nnonsense\n` });
    await delivered();
    expect(warnings).toEqual(['WARNING', expect.stringContaining('permissions.perm, line 2')]);
    expect([c.hasPermission(read), c.hasPermission(new PropertyPermission('l', 'read'))]).toEqual([true, false]);
    f.policy(`deny { ${READ} }`);
    expect(c.hasPermission(read)).toBe(false);
  });

  it('leave every bundle its own data and metadata, and place relative files there', async () => {
    const { a, b } = await setUp(
      'allow { (java.io.FilePermission "bin/-" "execute") } deny { (java.security.AllPermission) }',
    );
    const file = (name: string, action: string) => new FilePermission(a.getDataFile(name)!, action);
    const itself = (action: string) => new AdminPermission({ id: a.getBundleId(), location: 'test:a' }, action);
    for (const permission of [file('x/y', 'write'), file('bin/x', 'execute'), itself('metadata')])
      expect([a.hasPermission(permission), b.hasPermission(permission)]).toEqual([true, false]);
    for (const permission of [file('x', 'execute'), itself('lifecycle'), new AllPermission()])
      expect(a.hasPermission(permission)).toBe(false);
  });
});

describe('contributed conditions', () => {
  async function contribute(policy: string, make: (name: string, bundle) => object) {
    const made = await setUp(policy);
    const factory = { getCondition: (bundle, { args }) => make(args[0], bundle) } as ConditionFactory;
    return {
      ...made,
      registration: made.f.context.registerService(ConditionFactory, factory, { 'condition.type': 'x.If' }),
    };
  }

  it('are asked until they turn immutable, and count only while they are registered', async () => {
    const state = { satisfied: false, mutable: true, asked: 0 };
    const { a, registration } = await contribute(`allow { [x.If] ${READ} }`, () => ({
      isSatisfied: () => (state.asked++, state.satisfied),
      isMutable: () => state.mutable,
    }));
    expect(a.hasPermission(read)).toBe(false);
    Object.assign(state, { satisfied: true, mutable: false });
    expect([a.hasPermission(read), a.hasPermission(read), state.asked]).toEqual([true, true, 2]);
    registration.unregister();
    expect(a.hasPermission(read)).toBe(false);
  });

  it('do not stop a deny row by throwing, and are false within themselves', async () => {
    const { f, a } = await contribute(`deny { [x.If "throw"] ${READ} } ${ALLOW_ALL}`, (name, bundle) => ({
      isSatisfied: () => (name === 'throw' ? JSON.parse('') : !bundle.hasPermission(read)),
    }));
    expect(a.hasPermission(read)).toBe(false);
    f.policy(`allow { [x.If "recur"] ${READ} }`);
    expect(a.hasPermission(read)).toBe(true);
  });

  it('are postponed until all bundles have passed, and skipped where they cannot matter', async () => {
    const asked: unknown[] = [];
    const { f, a, b } = await contribute('', (name, bundle) => ({
      isPostponed: () => true,
      isSatisfied(conditions, shared) {
        asked.push(`${bundle.getSymbolicName()} ${name} ${conditions.length} ${shared.size}`);
        shared.set(asked.length, true);
        return name === 'yes';
      },
    }));
    const chain = [a, b].map((bundle) => f.kernel.table.recordOf(bundle).generation);
    const ask = (policy: string) => (f.policy(policy), [f.kernel.security.allowsAll(chain, read), asked.splice(0)]);
    expect(ask(`deny { [x.If "no"] ${READ} } allow { [x.If "yes"] ${READ} }`)).toEqual([
      true,
      ['a no 1 0', 'a yes 1 1', 'b no 1 2', 'b yes 1 3'],
    ]);
    expect(ask(`allow { ${at('a')} [x.If "yes"] ${READ} }`)).toEqual([false, []]);
    expect(ask(`allow { [x.If "no"] ${READ} } ${ALLOW_ALL}`)).toEqual([true, []]);
    f.policy(`allow { [x.If "yes"] ${READ} }`);
    expect([f.kernel.security.forecast(chain[0]!, read), asked]).toEqual([undefined, []]);
  });
});

it('grants a contributed type of permission only while it is contributed', async () => {
  class Door extends CustomPermission {
    constructor(name?: string, actions?: string) {
      super('x.Door', name, actions);
    }
  }
  const { f, a } = await setUp('allow { (x.Door "hall.*" "open") }');
  const answers = () => ['hall.east', 'vault'].map((name) => a.hasPermission(new Door(name, 'open')));
  expect(answers()).toEqual([false, false]);
  const factory: PermissionFactory = { createPermission: ({ name, actions }) => new Door(name, actions) };
  const registration = f.context.registerService(PermissionFactory, factory, { 'permission.type': ['x.Door'] });
  expect(answers()).toEqual([true, false]);
  f.policy(`deny { (x.Door "vault" "open") } ${ALLOW_ALL}`);
  expect(answers()).toEqual([true, false]);
  registration.unregister();
  expect(answers()).toEqual([false, false]);
});

it("counts repeated denials, and lets no bundle flush out another's", async () => {
  const { f, a, b } = await setUp('deny { (java.security.AllPermission) } "closed"');
  const { security } = f.kernel;
  const attempt = (bundle, name: string) => () =>
    as(f.kernel, bundle, () => security.check(new PropertyPermission(name, 'read')));
  expect(attempt(a, 'k')).toThrow(`a 1.0.0 is denied ${READ}. The policy's row "closed" denies it. To allow`);
  expect(attempt(a, 'k')).toThrow();
  for (let n = 0; n < 600; n++) await outcome(attempt(b, `k${n}`));
  const all = security.denials.all();
  expect([all.length, security.denials.total, all[0]]).toMatchObject([
    MAX_DENIALS,
    602,
    { bundle: { label: 'a 1.0.0' }, count: 2 },
  ]);
});
