import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { type Bundle, type BundleContext, PropertyPermission, ServicePermission } from '../../../../src';
import { readArtifact } from '../../../../src/main/kernel/content';
import { readCertificates } from '../../../../src/main/kernel/security/signing';
import { zip } from '../../../support/archives';
import { bundleJar, providerOf, temporaryFolder } from '../../../support/framework';
import { ALLOW_ALL, as, at, deny } from '../../../support/policy';
import { DEFAULT, outcome, world } from './world';

const framework = (type: string, name: string, actions: string) =>
  `(org.osgi.framework.${type}Permission "${name}" "${actions}")`;
const ADAPT = framework('Adapt', '*', 'adapt');
const system = (context: BundleContext) => context.getBundle(0)!;
const extension = () => bundleJar('target', { 'Fragment-Host': 'system.bundle;extension:=framework' });

describe('AdminPermission', () => {
  const operations: [string, (target: Bundle, context: BundleContext) => unknown][] = [
    ['class', (target) => target.loadModule('./a.json')],
    ['execute', (target) => target.start()],
    ['execute', (target) => target.stop()],
    ['execute', (target) => target.adapt('BundleStartLevel').setStartLevel(2)],
    ['execute', (_, context) => system(context).start()],
    ['execute', (_, context) => system(context).stop()],
    ['lifecycle', (_, context) => context.installBundle('test:new', bundleJar('new'))],
    ['lifecycle', (_, context) => context.installBundle('test:target')],
    ['lifecycle', (target) => target.update(bundleJar('target@2'))],
    ['lifecycle', (target) => target.uninstall()],
    ['extensionLifecycle', (target) => target.update(extension())],
    ['listener', (_, context) => context.addBundleListener(() => undefined, { synchronous: true })],
    ['metadata', (target) => target.getHeaders()],
    ['metadata', (target) => target.getLocation()],
    ['resolve', (_, context) => system(context).adapt('FrameworkWiring')!.resolveBundles()],
    ['resolve', (_, context) => system(context).adapt('FrameworkWiring')!.refreshBundles()],
    ['resource', (target) => target.getEntry('a.json')],
    ['resource', (target) => target.getEntryPaths('/')],
    ['resource', (target) => target.findEntries('/')],
    ['resource', (target) => target.getResource('a.json')],
    ['resource', (target) => target.adapt('BundleWiring')!.findEntries('/')],
    ['resource', (target) => target.adapt('BundleWiring')!.listResources('/')],
    ['startlevel', (_, context) => system(context).adapt('FrameworkStartLevel')!.setStartLevel(2)],
    ['startlevel', (_, context) => system(context).adapt('FrameworkStartLevel')!.setInitialBundleStartLevel(2)],
    ['context', (target) => target.getBundleContext()],
    ['context', (target) => target.adapt('BundleContext')],
  ];

  it.each(operations)('%s guards %s', async (action, operation) => {
    const others = action === 'extensionLifecycle' ? framework('Admin', '*', 'lifecycle') : '';
    const f = await world(`allow { ${ADAPT} ${others} }`);
    const target = await f.install('target', {}, { 'a.json': '{}' });
    const context = await f.contextOf('caller');
    await f.wiring.resolveBundles();
    const attempt = () => outcome(() => as(f.kernel, context.getBundle(), () => operation(target, context)));
    expect(await attempt()).toBe('caller');
    f.policy(`allow { ${ADAPT} ${others} ${framework('Admin', '*', action)} }`);
    expect(await attempt()).toBe('allowed');
  });

  it('judges an update by both its revisions, and a context by its owner', async () => {
    const f = await world(`allow { ${framework('Admin', '(name=mine)', 'lifecycle')} }`);
    const context = await f.contextOf('caller');
    expect(await outcome(context.installBundle('x', bundleJar('other')))).toBe('caller');
    const mine = await context.installBundle('x', bundleJar('mine'));
    expect(await outcome(as(f.kernel, context.getBundle(), () => mine.update(bundleJar('other'))))).toBe('caller');
    expect(mine.getSymbolicName()).toBe('mine');
  });
});

it('guards adapting, properties and reading a bundle from a file', async () => {
  const f = await world(`allow { ${framework('Admin', '*', 'lifecycle')} }`, { secret: 'x' });
  const context = await f.contextOf('caller');
  const path = join(temporaryFolder(), 'a.jar');
  writeFileSync(path, bundleJar('a'));
  const attempts = () =>
    Promise.all(
      [
        () => system(context).adapt('BundleWiring'),
        () => context.getProperty('secret'),
        () => context.installBundle(path),
      ].map((attempt) => outcome(() => as(f.kernel, context.getBundle(), attempt as () => unknown))),
    );
  expect(await attempts()).toEqual(['caller', 'caller', 'caller']);
  expect(context.getProperty('org.osgi.framework.vendor')).toBe('Mortise');
  f.policy(`allow { ${framework('Admin', '*', 'lifecycle')} ${framework('Adapt', '(adaptClass=*.wiring.BundleWiring)', 'adapt')}
    (java.util.PropertyPermission "secret" "read") (java.io.FilePermission "${path}" "read") }`);
  expect(await attempts()).toEqual(['allowed', 'allowed', 'allowed']);
});

describe('the resolver', () => {
  const PACKAGE = [{ 'Import-Package': 'p' }, { 'Export-Package': 'p' }];
  const CAPABILITY = [{ 'Require-Capability': 'c' }, { 'Provide-Capability': 'c;size=2' }];
  it.each([
    ['user', framework('Package', 'p', 'import'), PACKAGE],
    ['user', framework('Package', '(name=provider)', 'import'), PACKAGE],
    ['provider', framework('Package', 'p', 'exportonly'), PACKAGE],
    ['user', framework('Bundle', 'provider', 'require'), [{ 'Require-Bundle': 'provider' }]],
    ['provider', framework('Bundle', 'provider', 'provide'), [{ 'Require-Bundle': 'provider' }]],
    ['user', framework('Bundle', 'provider', 'fragment'), [{ 'Fragment-Host': 'provider' }]],
    ['provider', framework('Bundle', 'provider', 'host'), [{ 'Fragment-Host': 'provider' }]],
    ['user', framework('Capability', '(size=2)', 'require'), CAPABILITY],
    ['provider', framework('Capability', 'c', 'provide'), CAPABILITY],
  ])('wires only if the %s has %s', async (who, permission, [requires, provides]) => {
    const f = await world(`deny { ${at(who)} ${permission} } ${ALLOW_ALL}`);
    await f.install('provider', provides as never);
    const user = await f.install('user', requires as never);
    expect(await f.wiring.resolveBundles([user])).toBe(false);
    expect(f.kernel.container.diagnose().unresolved[0]!.reason).toContain(`denied by policy: ${who} 1.0.0 lacks`);
    expect(f.kernel.security.denials.all()).toMatchObject([{ bundle: { label: `${who} 1.0.0` } }]);
    f.policy(DEFAULT);
    expect(await f.wiring.resolveBundles([user])).toBe(true);
  });

  it('checks dynamic imports, and stored wirings again at a restart', async () => {
    const closed = `deny { ${framework('Package', 'p', 'import')} } ${ALLOW_ALL}`;
    const f = await world(closed, { 'org.osgi.framework.storage': join(temporaryFolder(), 's') });
    await f.install('provider', { 'Export-Package': 'p' }, { 'p/index.js': 'export default 1' });
    const user = await f.install('user', { 'DynamicImport-Package': '*' });
    await expect(user.loadModule('p')).rejects.toMatchObject({ name: 'ModuleNotFoundException' });
    f.policy(ALLOW_ALL);
    await user.loadModule('p');
    const afterRestart = async () => (await f.stop(), await f.start(), providerOf(user, 'p'));
    expect(await afterRestart()).toBe('provider 1.0.0');
    f.policy(closed);
    expect(await afterRestart()).toBeUndefined();
  });
});

describe('the registry', () => {
  it('guards registering under each name, getting, finding and events', async () => {
    const f = await world(ALLOW_ALL);
    const [provider, user] = [await f.contextOf('provider'), await f.contextOf('user')];
    deny(f.kernel, provider.getBundle(), new ServicePermission('x.Closed', 'register'));
    expect(() => provider.registerService(['x.Open', 'x.Closed'], {})).toThrow('x.Closed');
    f.policy(`deny { ${framework('Service', '(&(name=provider)(tier=gold))', 'get')} } ${ALLOW_ALL}`);
    const heard: string[] = [];
    user.addServiceListener(({ type }) => heard.push(type));
    const registration = provider.registerService('x.Open', {}, { tier: 'gold' });
    const reference = registration.getReference();
    const listed = () => as(f.kernel, user.getBundle(), () => provider.getBundle().getRegisteredServices());
    expect([heard, user.getServiceReferences('x.Open'), listed()]).toEqual([[], [], []]);
    expect(() => user.getService(reference)).toThrow('user 1.0.0 is denied');
    expect(() => user.getServiceObjects(reference)).toThrow('user 1.0.0 is denied');
    registration.setProperties({ tier: 'tin' });
    expect([heard, user.getServiceReferences('x.Open'), listed()]).toEqual([['MODIFIED'], [reference], [reference]]);
    expect(user.getService(reference)).toEqual({});
    f.policy('deny { (java.security.AllPermission) }');
    registration.unregister();
    expect(heard).toEqual(['MODIFIED', 'UNREGISTERING']);
  });

  it('by default keeps hooks, built-in names and the administrative services for a grant', async () => {
    const context = await (await world()).contextOf('a');
    const may = (action: string) => (name: string) =>
      context.getBundle().hasPermission(new ServicePermission(name, action));
    const ordinary = [
      'com.acme.Door',
      'org.osgi.service.event.EventHandler',
      'org.osgi.service.cm.ManagedService',
      'org.osgi.service.wireadmin.Producer',
      'org.osgi.service.monitor.Monitorable',
    ];
    const builtIn = [
      'org.osgi.service.event.EventAdmin',
      'org.osgi.service.log.LoggerFactory',
      'org.osgi.service.cm.ConfigurationAdmin',
    ];
    const closed = [
      'org.osgi.framework.hooks.service.FindHook',
      'mortise.hooks.bundle.InstallHook',
      'org.osgi.service.url.URLStreamHandlerService',
      'org.osgi.service.useradmin.UserAdmin',
      'org.osgi.service.permissionadmin.PermissionAdmin',
      'org.eclipse.equinox.region.RegionDigraph',
    ];
    const all = [...ordinary, ...builtIn, ...closed];
    expect([all.filter(may('register')), all.filter(may('get'))]).toEqual([ordinary, [...ordinary, ...builtIn]]);
  });
});

describe('signed bundles', () => {
  const fixture = (name: string) => readFileSync(join(import.meta.dirname, '../../../fixtures/signed', name));
  const BY_ACME =
    'allow { [org.osgi.service.condpermadmin.BundleSignerCondition "*, o=ACME, c=US; -"] (java.security.AllPermission) }';
  const permission = new PropertyPermission('com.acme.key', 'read');

  it('count once their chain is trusted, after a restart too, and until it expires', async () => {
    const f = await world(BY_ACME, { 'org.osgi.framework.storage': join(temporaryFolder(), 's') });
    const bundle = await f.context.installBundle('a', fixture('rsa.jar'));
    const forged = await f.context.installBundle('b', fixture('untrusted.jar'));
    const facts = (of: Bundle) => [
      of.getSignerCertificates('all').length > 0,
      of.getSignerCertificates('trusted').length,
      of.hasPermission(permission),
    ];
    expect(facts(bundle)).toEqual([true, 0, false]);
    f.kernel.security.trust.add(await readCertificates(fixture('root.pem')));
    await f.stop();
    await f.start();
    expect([facts(bundle), facts(forged)]).toEqual([
      [true, 1, true],
      [true, 0, false],
    ]);
    expect(bundle.getSignerCertificates('trusted')[0]![0]!.subject).toBe('CN=Build,OU=Lab,O=ACME,C=US');
    f.kernel.host.now = () => Date.parse('2200-01-01');
    expect(facts(bundle)).toEqual([true, 0, false]);
  });

  it('cannot be changed on the way in, or in place, or be installed unverified', async () => {
    const f = await world(BY_ACME);
    const artifact = await readArtifact({ name: 'a.jar', bytes: fixture('rsa.jar') });
    const files = artifact.content.paths().filter((path) => !path.endsWith('/'));
    const changed = zip({
      ...Object.fromEntries(files.map((path) => [path, artifact.content.read(path)!])),
      'activator.js': '',
    });
    const refusal = { type: 'SECURITY_ERROR', message: expect.stringContaining('activator.js') };
    await expect(f.context.installBundle('a', changed)).rejects.toMatchObject(refusal);
    expect(f.kernel.installer.installAll(f.kernel.system.activation!, [{ location: 'a', artifact }])).toMatchObject([
      { error: { type: 'SECURITY_ERROR' } },
    ]);
    const path = join(temporaryFolder(), 'a.jar');
    writeFileSync(path, fixture('rsa.jar'));
    const bundle = await f.context.installBundle(`reference:file:${path}`);
    writeFileSync(path, changed);
    await expect(bundle.update()).rejects.toMatchObject(refusal);
    expect(bundle.getEntry('activator.js')!.text()).toContain('rsa started');
  });
});
