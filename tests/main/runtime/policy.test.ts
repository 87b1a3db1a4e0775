import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { bundleJar } from '../../support/framework';
import { ALLOW_ALL } from '../../support/policy';
import { startRuntime } from '../../support/runtime';

const fixture = (name: string) => readFileSync(join(import.meta.dirname, '../../fixtures/signed', name));

async function withBundle(source: string, files = {}) {
  const r = await startRuntime();
  r.write('a.jar', bundleJar('a', { 'Bundle-Activator': 'a.js' }, { 'a.js': source, ...files }));
  await r.sh('install a.jar');
  return Object.assign(r, { text: async (line: string) => (await r.sh(line)).text });
}

it('goes from a denial to a grant to success', async () => {
  const r = await withBundle(`import { readFile } from 'node:fs/promises';
    export const start = async (context) => console.log(await readFile(context.getDataFile() + '/../../../note', 'utf8'));`);
  r.write('note', 'hello');
  for (let n = 0; n < 2; n++)
    await expect(r.sh('start a')).rejects.toThrow('a 1.0.0 is denied (java.io.FilePermission');
  const [denial] = (await r.call('denials.list', {})).denials;
  expect(denial).toMatchObject({
    count: 2,
    ruling: { by: 'unmatched' },
    permission: { name: join(r.folder, 'note'), actions: 'read' },
  });
  expect(await r.text('denials')).toContain('2 times');
  await r.sh(`grant ${denial!.id} --restart`);
  expect([await r.states(), await r.text('denials')]).toEqual([{ a: 'ACTIVE' }, 'Nothing was denied.']);
  expect(await r.text('log')).toContain('hello');
  expect(r.events.findLast(({ name }) => name === 'denials.changed')!.payload).toMatchObject({
    removed: [denial!.id],
    total: 2,
  });
  expect(await r.text(`policy check a File ${r.folder}/note read`)).toBe(
    'Allowed. The policy\'s row "Granted to a" allows it.',
  );
  expect(await r.text(`policy check a File ${r.folder}/note read,write`)).toBe(
    'Denied. No row of the policy allows it.',
  );
});

it('grants before the row that denies, and never past local permissions', async () => {
  const admin = 'org.osgi.service.permissionadmin.PermissionAdmin';
  const asked = `(org.osgi.framework.ServicePermission "${admin}" "get")\n(org.osgi.framework.PackagePermission "(name=x)" "import")\n(x.Door "hall" "open")
    (org.osgi.framework.AdminPermission "(name=x)" "execute,resource")\n(java.io.FilePermission "/x" "fly")`;
  const r = await withBundle(
    `export const start = (context) => console.log('found ' + !!context.getServiceReference('${admin}'))`,
    { 'OSGI-INF/permissions.perm': asked },
  );
  await r.sh('start a');
  expect((await r.call('denials.list', {})).denials).toMatchObject([
    { ruling: { row: 'Administrative services need a grant' } },
  ]);
  const permissions = async () => (await r.call('policy.credentials', { bundleId: 1 })).permissions!;
  expect((await permissions()).map(({ granted }) => granted)).toEqual([false, true, false, false, false]);
  const { policy } = await r.call('policy.grant', { bundleId: 1, permissions: await permissions(), restart: true });
  expect([policy.rows[0]!.permissions.length, policy.isDefault]).toEqual([3, false]);
  expect((await permissions()).map(({ granted }) => granted)).toEqual([true, true, true, true, false]);
  expect(await r.text('log')).toMatch(/found false[^]*found true/);
  await expect(r.sh('grant a Socket example.com connect')).rejects.toThrow('permissions.perm');
});

it.each([
  ['java.security.AllPermission', ''],
  ['Service * get', ''],
  ['Service org.osgi.service.* get,register', ''],
  ['java.security.AllPermission', `policy add '${ALLOW_ALL}' --at 99`],
])('grants all of %s, also what a row denies by name', async (permission, setup) => {
  const r = await withBundle(
    `export const start = (context) => console.log('found ' + !!context.getServiceReference('org.osgi.service.useradmin.UserAdmin'))`,
  );
  await r.sh(setup);
  await r.sh('start a');
  expect(await r.text(`policy check a ${permission}`)).toMatch(/^Denied/);
  await r.sh(`grant a ${permission} --restart`);
  expect(await r.text('log')).toMatch(/found false[^]*found true/);
  expect(await r.text(`policy check a ${permission}`)).toBe('Allowed. The policy\'s row "Granted to a" allows it.');
});

it("keeps a service's secret properties from the console", async () => {
  const r = await withBundle(
    `export const start = (c) => void c.registerService('x.Db', {}, { password: 'hunter2', user: 'kim' })`,
  );
  await r.sh('start a');
  const shown = JSON.stringify([await r.call('services.list', {}), r.events]);
  expect([shown.includes('kim'), shown.includes('hunter2')]).toEqual([true, false]);
  await expect(r.call('services.match', { filter: '(password=h*)' })).rejects.toThrow('secret');
});

it('imports whole files or nothing, and writes the default only once', async () => {
  const r = await startRuntime();
  const list = async () => (await r.sh('policy list')).json;
  const before = await list();
  r.write('bad', `${ALLOW_ALL}\nallow {`);
  await expect(r.sh('policy import bad')).rejects.toThrow(/bad: Line 2.*unchanged/);
  await expect(r.sh('policy import absent')).rejects.toThrow('no such file');
  r.write('local.perm', '# Mine\n(java.security.AllPermission)');
  await expect(r.sh('policy import local.perm')).rejects.toThrow(/Line 2.*permissions.perm/);
  await r.sh('policy export saved');
  r.write('odd', 'DENY { [x.If] (java.io.FilePermission "/x" "fly") } "odd";');
  expect((await r.sh('policy import odd')).text).toMatch(/1 row.\nWarning: Line 1.*\nWarning: .*still denies/);
  await r.sh(`policy add '${ALLOW_ALL} "all"' --at 2`);
  await r.sh('policy remove 1');
  expect(await list()).toEqual([`${ALLOW_ALL} "all"`]);
  await expect(r.call('policy.replace', { rows: [], expectedVersion: 1 })).rejects.toMatchObject({
    failure: { code: 'CONFLICT' },
  });
  r.write('empty', '# allow { (java.security.AllPermission) }');
  for (const line of ['policy remove all', 'policy import empty'])
    await expect(r.sh(line)).rejects.toMatchObject({
      failure: {
        message: expect.stringContaining('lifts every restriction'),
        remedy: expect.stringContaining('--allow-empty'),
      },
    });
  expect(await list()).toHaveLength(1);
  await r.sh('policy remove all --allow-empty');
  await r.restart();
  expect(await list()).toEqual([]);
  await r.sh('policy import saved');
  expect(await list()).toEqual(before);
  await r.call('policy.setLocation', { location: 'x', permissions: [] });
  expect(await r.call('policy.reset', {})).toMatchObject({ isDefault: true, locations: [] });
});

it("shows, sets and removes Permission Admin's entries and defaults", async () => {
  const r = await withBundle('export const start = () => {};');
  const { location } = (await r.call('bundles.list', {}))[1]!;
  const answers = async () =>
    [await r.text('policy check a Property x read'), await r.text('policy check a Package p import')].map(
      (text) => text.split('.')[0],
    );
  const mayRead = `'(java.util.PropertyPermission "x" "read")'`;
  expect(await r.text(`policy set '${location}' ${mayRead} '(java.io.FilePermision "/x")'`)).toMatch(
    /a.jar:\n.*"x" "read"[^]*Did you mean/,
  );
  expect([await answers(), await r.text('policy list')]).toEqual([
    ['Allowed', 'Denied'],
    expect.stringContaining('overrides the rows for 1 location'),
  ]);
  await expect(r.sh(`policy set '${location}'`)).rejects.toThrow('--nothing');
  await r.sh(`policy set '${location}' --nothing`);
  expect(await answers()).toEqual(['Denied', 'Denied']);
  await r.sh(`policy unset '${location}'`);
  await expect(r.sh(`policy unset '${location}'`)).rejects.toThrow('has no entry');

  expect(await r.text(`policy set --defaults ${mayRead}`)).toContain('not in force');
  expect(await answers()).toEqual(['Denied', 'Allowed']);
  r.write('empty', '');
  await expect(r.sh('policy import empty')).rejects.toThrow('default permissions decide');
  await r.sh('policy import empty --allow-empty');
  expect(await answers()).toEqual(['Allowed', 'Denied']);
  await expect(r.sh('policy unset --defaults')).rejects.toThrow('lifts every restriction');
  await r.sh('policy unset --defaults --allow-empty');
  expect([await answers(), await r.text('policy entries')]).toEqual([
    ['Allowed', 'Allowed'],
    expect.stringContaining('no entries'),
  ]);
});

it('previews what would stop resolving, and resolves what a change allows', async () => {
  const r = await startRuntime();
  r.write('a.jar', bundleJar('a', { 'Import-Package': 'p' }));
  r.write('b.jar', bundleJar('b', { 'Export-Package': 'p' }));
  await r.sh('install --start a.jar b.jar');
  const { rows } = await r.call('policy.parse', {
    source: `deny { (org.osgi.framework.PackagePermission "p" "import") } ${ALLOW_ALL}`,
  });
  expect((await r.call('policy.preview', { rows: rows! })).broken).toMatchObject([
    { label: 'a', running: true, reason: expect.stringContaining('denied by policy') },
  ]);
  expect([await r.states(), (await r.call('denials.list', {})).total]).toEqual([{ a: 'ACTIVE', b: 'ACTIVE' }, 0]);
  await r.call('policy.replace', { rows: rows!, refresh: true });
  expect(await r.states()).toEqual({ a: 'INSTALLED', b: 'ACTIVE' });
  await r.sh('policy reset');
  expect(await r.states()).toEqual({ a: 'ACTIVE', b: 'ACTIVE' });
});

it('verifies an upload, and trusts its signer for as long as the operator does', async () => {
  const r = await startRuntime();
  const [staged] = await r.call('staging.add', { kind: 'file', name: 'a.jar', bytes: fixture('rsa.jar') });
  await r.call('staging.commit', { items: [{ id: staged!.id }], start: false });
  const trusted = async () =>
    (await r.call('policy.credentials', { bundleId: 1 })).signers.map((signer) => signer.trusted);
  expect(await trusted()).toEqual([false]);
  r.write('root.pem', fixture('root.pem'));
  expect((await r.sh('trust add root.pem --dry-run')).text).toMatch(
    /^Would trust: CN=ACME Root.*Issued by +itself.*Valid +20\d\d-.*SHA-256 +\w{64}.*com.acme.signed.rsa 1.0.0 \[1\], signed by CN=Build/s,
  );
  expect((await r.call('trust.preview', { source: fixture('partner.pem') })).bundles).toEqual([]);
  expect(await trusted()).toEqual([false]);
  await r.sh('trust add root.pem');
  await r.restart();
  expect([await trusted(), (await r.sh('trust list')).text]).toEqual([[true], expect.stringContaining('CN=ACME Root')]);
  const { sha256 } = (await r.call('trust.list', {}))[0]!;
  expect(await r.call('trust.dependents', { sha256 })).toEqual([{ id: 1, relies: true }]);
  const [issuing] = await r.call('trust.add', { source: fixture('issuing.pem') });
  expect(await r.call('trust.dependents', { sha256 })).toEqual([{ id: 1, relies: false }]);
  await r.call('trust.remove', { sha256: issuing!.sha256 });
  expect((await r.sh(`trust remove ${sha256.slice(0, 8)}`)).text).toContain('has lost a trusted signer');
  expect((await r.sh('audit')).text).toMatch(/Trust CN=ACME Root[^]*Stop trusting CN=ACME Issuing/);
  expect(await trusted()).toEqual([false]);
});
