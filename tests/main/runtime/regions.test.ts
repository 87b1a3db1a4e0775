import { expect, it } from 'vitest';
import { draftOf, withEdge, withMoves, withRegion } from '../../../src/contract/region-drafts';
import { policyOf, type Rule, rulesOf } from '../../../src/contract/region-rules';
import { bundleJar } from '../../support/framework';
import { startRuntime } from '../../support/runtime';

const code = (name, source, headers = {}) =>
  bundleJar(
    name,
    { 'Bundle-Activator': 'a.js', ...headers },
    { 'a.js': `export function start(context) { ${source} }` },
  );

async function startWith(files, ...lines) {
  const app = await startRuntime();
  for (const [name, bytes] of Object.entries(files)) app.write(`${name}.jar`, bytes);
  for (const line of lines) await app.sh(line);
  return { ...app, text: async (line) => (await app.sh(line)).text };
}

const LIBRARIES = {
  one: bundleJar('lib@1', { 'Export-Package': 'p;version=1' }),
  two: bundleJar('lib@2', { 'Export-Package': 'p;version=2' }),
  app: code('app', '', { 'Import-Package': 'p', 'Require-Capability': 'osgi.ee' }),
};

it('plans an install as its region will see it', async () => {
  const app = await startWith(LIBRARIES, 'region add a', 'region add b', 'region add bare --bare', 'install one.jar');
  const verdicts = async (line) => (await app.sh(`install -n ${line}`)).json.items.map(({ verdict }) => verdict);
  expect(await verdicts('app.jar')).toEqual(['resolves']);
  expect(await app.text('install -n --region a app.jar')).toContain('the filter from region "a" to');
  expect(await verdicts('--region a app.jar one.jar')).toEqual(['resolves', 'resolves']);
  expect(await verdicts('--region bare app.jar one.jar')).toEqual(['unresolved', 'resolves']);
  await app.sh('region connect b kernel bundle:lib');
  expect(await verdicts('--region b app.jar one.jar')).toEqual(['resolves', 'refused']);

  const { json: rows } = await app.sh('install -s --region a app.jar one.jar');
  expect(rows).toMatchObject([{ id: 2, state: 'ACTIVE', location: expect.stringMatching(/app\.jar#a$/) }, { id: 3 }]);
  await app.sh('update app');
  await app.sh('region move bare app');
  await expect(app.sh('install --region a app.jar')).rejects.toThrow('has left region "a"');
  await expect(app.sh('install --region nowhere app.jar')).rejects.toThrow('There is no region "nowhere"');
});

it('takes the region from a source, and offers to update only bundles there', async () => {
  const app = await startWith(LIBRARIES, 'region add a', 'region add b', 'install --region a one.jar');
  const add = (region) => app.call('staging.add', { kind: 'file', name: 'lib.jar', bytes: LIBRARIES.two, region });
  const items = [...(await add('a')), ...(await add('b')), ...(await add('gone'))];
  expect(items.map(({ bundle }) => bundle.installed.length)).toEqual([1, 0, 0]);
  expect(await app.call('staging.commit', { items, start: false })).toMatchObject([
    { bundleId: 2 },
    { bundleId: 3 },
    { failure: { code: 'NOT_FOUND' } },
  ]);
  expect((await app.sh('region list')).json.map(({ bundleIds }) => bundleIds)).toEqual([[0], [1, 2], [3]]);
});

it('previews and applies what stops resolving, is rewired and comes back, and keeps it', async () => {
  const app = await startWith(
    LIBRARIES,
    ...['a', 'b', 'c'].map((name) => `region add ${name}`),
    'install --region b one.jar',
    'install --region c two.jar',
    'region connect a b package:p',
    'install -s --region a app.jar',
  );
  expect(await app.text('region connect a c everything')).not.toContain('Restarted');
  expect(await app.text('region disconnect a b -n')).toMatch(/restart:\s+app.*rewired:.*lib 1.0.0 \[1\] -> lib 2.0.0/s);
  expect(await app.text('region sees app package:p')).toMatch(/^Yes.*"a" → "b"\.\nYes.*"a" → "c"\.$/);
  await app.sh('region disconnect a b');
  expect(await app.text('region connect a c --replace package:q.*')).toContain('Stopped resolving: app');
  await app.restart();
  expect((await app.states()).app).toBe('INSTALLED');
  expect((await app.text('region sees region:a package:p')).split('\n')).toEqual([
    'No: package p of lib 1.0.0. Hidden by region "b", to which no edge leads from "a".',
    'No: package p of lib 2.0.0. Hidden by the filter from region "a" to "c".',
  ]);
  await expect(app.sh('region remove c')).rejects.toThrow('it holds lib 2.0.0');
  expect(await app.text('region remove c --into a')).toContain('Now resolved: app');
  expect((await app.states()).app).toBe('ACTIVE');
  expect(await app.text('region list a')).toBe(
    'a: 2 bundles\n  sees in kernel: system bundle\n  lib 2.0.0 [2]\n  app 1.0.0 [3]',
  );
  expect(app.events.map(({ name }) => name)).toContain('regions.changed');
});

it('restarts the users of a service that is hidden, and the listeners of one that is shown', async () => {
  const files = {
    provider: code('provider', `context.registerService('S', {});`),
    user: code('user', `const found = context.getServiceReference('S'); if (found) context.getService(found);`),
    listener: code('listener', `context.addServiceListener(() => {}, '(objectClass=S)');`),
    idle: code('idle', `context.addServiceListener(() => {}, '(objectClass=T)');`),
  };
  const app = await startWith(files, 'install -s provider.jar user.jar', 'region add a');
  await app.sh('install -s --region a listener.jar idle.jar');
  expect(await app.text('region move a user -n')).toMatch(
    /^user 1.0.0 \[2\] would lose the service S .*Hidden by the filter/,
  );
  expect((await app.sh('region move a user')).json.impact.restarted).toMatchObject([{ label: 'user' }]);
  expect((await app.call('services.list', {})).find(({ names }) => names[0] === 'S').users).toEqual([]);
  expect((await app.sh('region connect a kernel service:S')).json.impact.restarted).toMatchObject([
    { label: 'listener' },
  ]);
  expect(await app.text('region sees user service:S')).toMatch(/^Yes/);
  expect(await app.text('region sees user provider')).toMatch(/^No/);
});

it('unresolves the later of two singletons that come to see each other', async () => {
  const singleton = (version) => bundleJar(`s@${version}`, { 'Bundle-SymbolicName': 's;singleton:=true' });
  const app = await startWith({ one: singleton(1), two: singleton(2) }, 'region add a', 'install one.jar');
  await app.sh('install --region a two.jar');
  expect(await app.text('region connect kernel a everything')).toContain('Stopped resolving: s 2.0.0');
  expect((await app.call('bundles.list', {})).map(({ state }) => state)).toEqual(['ACTIVE', 'RESOLVED', 'INSTALLED']);
});

it('applies a draft whole or not at all, and not over a change by someone else', async () => {
  const app = await startWith(LIBRARIES, 'install one.jar', 'region add a');
  const before = await app.call('regions.get', {});
  const draft = withMoves(withRegion(draftOf(before), before, 'new'), before, [1], 'new');
  for (const [bad, message] of [
    [withEdge(draft, 'new', 'a', { x: ['(a='] }), 'Invalid filter'],
    [withEdge(draft, 'new', 'typo', {}), 'no region "typo"'],
    [withEdge(draft, 'a', 'a', {}), 'itself'],
    [withRegion(draft, before, 'a:b'), 'may not hold'],
    [withMoves(draft, before, [0], 'a'), 'system bundle'],
  ])
    await expect(app.call('regions.apply', bad)).rejects.toThrow(message);
  expect(await app.call('regions.get', {})).toEqual(before);

  await app.sh('region move a lib');
  await expect(app.call('regions.apply', draft)).rejects.toThrow('lib 1.0.0 has been moved since');
  await app.sh('region move kernel lib');
  await app.sh('install app.jar');
  expect((await app.call('regions.apply', draft)).impact.broken).toMatchObject([{ label: 'app' }]);
  await expect(app.call('regions.apply', draft)).rejects.toThrow('have been changed since');
  await expect(app.sh('region connect a new pakage:p')).rejects.toThrow('is no rule');
});

it('reads friendly rules back from their filters, and any other as it is', () => {
  const rules: Rule[] = [
    { kind: 'package', text: '@acme/*' },
    { kind: 'raw', namespace: 'osgi.wiring.package', text: '(&(osgi.wiring.package=p)(version>=2))' },
    { kind: 'bundle', text: 'lib' },
    { kind: 'system', text: '' },
    { kind: 'service', text: '*' },
    { kind: 'everything', text: '' },
    { kind: 'raw', namespace: 'constructor', text: '(objectClass=S)' },
  ];
  expect(rulesOf(policyOf(rules))).toEqual(rules);
});
