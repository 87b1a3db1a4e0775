import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { StorageException } from '../../../src/main/kernel/storage';
import { SqliteStore } from '../../../src/main/store/sqlite-store';
import { bundleJar } from '../../support/framework';
import { startRuntime } from '../../support/runtime';
import { bundle, dp, resource } from '../deployment/packages';

const mayRead = (property: string) => `(java.util.PropertyPermission "${property}" "read")`;

/** It fails to start unless it may read the property. */
const reader = (name: string, property: string, asks = mayRead(property), headers = {}) =>
  bundleJar(
    name,
    { 'Bundle-Activator': 'a.js', ...headers },
    { 'a.js': `export const start = (c) => void c.getProperty('${property}');`, 'OSGI-INF/permissions.perm': asks },
  );

async function runtime() {
  const r = await startRuntime();
  r.write('a.jar', reader('a', 'x'));
  return Object.assign(r, {
    text: async (line: string) => (await r.sh(line)).text,
    grants: async () =>
      (await r.call('policy.get', {})).rows.flatMap(({ name }) => (/^(Granted|Mine)/.test(name!) ? name : [])),
  });
}

function fillDiskAt(method: 'putBundle' | 'deleteBundle') {
  const spy = vi.spyOn(SqliteStore.prototype, method).mockImplementationOnce(() => {
    throw new StorageException('STORAGE_FULL', 'The disk is full.');
  });
  onTestFinished(() => spy.mockRestore());
}

describe('installing with grants', () => {
  it('has them in place before the bundle first runs, and before an update does', async () => {
    const r = await runtime();
    expect(await r.text('install --grant --dry-run a.jar')).toMatch(/Would grant to a:\n {2}Read .*x/);
    expect(await r.grants()).toEqual([]);
    expect(await r.text('install --grant --start a.jar')).toMatch(/^Installed a 1.0.0 \[1\].\nGranted to a:\n {2}Read/);
    r.write('a2.jar', reader('a@2', 'y', `${mayRead('x')}\n${mayRead('y')}`));
    await r.sh('update a a2.jar --grant');
    expect([await r.states(), (await r.call('denials.list', {})).total]).toEqual([{ a: 'ACTIVE' }, 0]);
    expect(await r.grants()).toEqual(['Granted to a']);
    expect(await r.text('audit')).toContain('Install and start a 1.0.0. Grant a 1.0.0 permission to read the property');
  });

  it('grants nothing unasked, and says what is lacking', async () => {
    const r = await runtime();
    await expect(r.sh('install --start a.jar')).rejects.toThrow(/is denied[^]*a lacks 1 permission that it asks for/);
    expect(await r.text('permissions a')).toMatch(/not signed[^]*not granted +\w+ risk +Read/);
    await r.sh('grant a --asked --restart');
    expect([await r.states(), await r.text('grant a --asked')]).toEqual([
      { a: 'ACTIVE' },
      'No grant is needed for a 1.0.0 [1].',
    ]);
  });

  it('leaves no grant where the bundle is not stored, and no bundle where the grant is refused', async () => {
    const r = await runtime();
    fillDiskAt('putBundle');
    await expect(r.sh('install --grant a.jar')).rejects.toThrow('The disk is full');
    const [staged] = await r.call('staging.add', { kind: 'file', name: 'a.jar', bytes: reader('a', 'x') });
    const batch = { items: [{ id: staged!.id, grant: [{ type: 'java.security.AllPermission' }] }], start: true };
    expect((await r.call('staging.plan', batch)).items).toMatchObject([{ verdict: 'refused' }]);
    expect((await r.call('staging.commit', batch))[0]!.failure!.message).toContain('permissions.perm does not list it');
    expect([await r.states(), await r.grants()]).toEqual([{}, []]);

    await r.sh('install --grant --start a.jar');
    r.write('a2.jar', reader('a@2', 'y'));
    fillDiskAt('putBundle');
    await expect(r.sh('update a a2.jar --grant')).rejects.toThrow('The disk is full');
    expect([await r.states(), await r.grants()]).toEqual([{ a: 'ACTIVE' }, ['Granted to a']]);
    await r.restart();
    expect([await r.states(), await r.grants()]).toEqual([{ a: 'ACTIVE' }, ['Granted to a']]);
  });

  it('plans with the grant', async () => {
    const r = await runtime();
    const imports = '(org.osgi.framework.PackagePermission "p" "import")';
    r.write('b.jar', bundleJar('b', { 'Export-Package': 'p' }));
    r.write('a.jar', reader('a', 'x', imports, { 'Import-Package': 'p' }));
    await r.sh('install b.jar');
    await r.sh(`policy add 'deny { ${imports} }'`);
    expect(await r.text('install -n a.jar')).toContain('would not resolve');
    expect(await r.text('install -n --grant a.jar')).toContain('would resolve');
  });

  it('tells of a misspelt, an unknown and an invalid permission', async () => {
    const r = await runtime();
    const odd = [
      '(java.io.FilePermision "/x" "read")',
      '(com.acme.Door "hall")',
      '(java.io.FilePermission "/x" "fly")',
    ];
    r.write('a.jar', reader('a', 'x', [mayRead('x'), ...odd].join('\n')));
    expect(await r.text('install --grant a.jar')).toMatch(
      /FilePermision "\/x" "read"\) is not granted.*Did you mean java.io.FilePermission\?\n.*com.acme.Door is unknown.*\n.*"fly"\) is not granted/,
    );
    const [row] = (await r.call('policy.get', {})).rows;
    expect(row!.permissions.map(({ encoded }) => encoded)).toEqual([mayRead('x'), odd[1]]);
    await expect(r.sh('grant a java.net.SocketPermision host connect')).rejects.toThrow('Did you mean');
    await expect(r.sh('policy check a java.net.SocketPermision host connect')).rejects.toThrow('Did you mean');
  });
});

describe('what was granted to a bundle', () => {
  it('goes with it, as the preview says and the trail records, so that its successor gets nothing', async () => {
    const r = await runtime();
    await r.sh('install --grant a.jar');
    await r.restart();
    await r.sh(`policy add 'deny { ${mayRead('other')} } "Mine"'`);
    expect(await r.text('uninstall a --dry-run')).toMatch(/granted to a 1.0.0 \[1\] would go with it:\n {2}Read/);
    fillDiskAt('deleteBundle');
    await expect(r.sh('uninstall a')).rejects.toThrow('The disk is full');
    expect(await r.grants()).toEqual(['Mine', 'Granted to a']);
    expect(await r.text('uninstall a')).toContain('removed what was granted to it');
    expect(await r.call('audit.list', { text: 'policy.revoke' })).toMatchObject([
      {
        transport: 'runtime',
        summary: expect.stringMatching(/^Revoke from the uninstalled a 1.0.0 the permission to read .* x$/),
      },
    ]);
    await r.restart();
    await expect(r.sh('install --start a.jar')).rejects.toThrow('is denied');
  });

  it('goes when a bundle uninstalls it', async () => {
    const r = await runtime();
    const source = 'export const start = (context) => context.getBundle(1).uninstall();';
    r.write('b.jar', bundleJar('b', { 'Bundle-Activator': 'b.js' }, { 'b.js': source }));
    await r.sh('install --grant a.jar b.jar');
    await r.sh('grant b Admin * lifecycle --restart');
    expect(await r.grants()).toEqual(['Granted to b']);
  });

  it('stays once an operator has renamed or imported it', async () => {
    const r = await runtime();
    r.write('b.jar', reader('b', 'x'));
    await r.sh('install --grant b.jar');
    await r.sh('policy export saved');
    await r.sh('policy import saved');
    await r.sh('install --grant a.jar');
    const { rows } = await r.call('policy.get', {});
    expect(rows.slice(0, 2).map(({ grantedTo }) => grantedTo)).toEqual([undefined, 2]);
    await r.call('policy.replace', { rows: rows.with(1, { ...rows[1]!, name: 'Mine' }) });
    await r.sh('uninstall a b');
    expect(await r.grants()).toEqual(['Granted to b', 'Mine']);
  });

  it('does not leave the table empty, and so open', async () => {
    const r = await runtime();
    await r.sh('install --grant a.jar');
    await r.call('policy.replace', { rows: (await r.call('policy.get', {})).rows.slice(0, 1) });
    await r.sh('uninstall a');
    await expect(r.sh('install --start a.jar')).rejects.toThrow('"Nothing is allowed" denies it');
  });

  it("is taken out of Permission Admin's entry, and takes with it an entry that was made for it", async () => {
    const r = await runtime();
    const entries = async () =>
      (await r.call('policy.get', {})).locations.map(({ permissions }) => permissions.map(({ name }) => name));
    await r.sh(`policy set --defaults '${mayRead('common')}'`);
    await r.call('policy.replace', { rows: [], allowEmpty: true });
    await r.sh('install --grant a.jar');
    expect(await entries()).toEqual([['common', 'x']]);
    const { location } = (await r.call('bundles.list', {}))[1]!;
    await r.sh('uninstall a');
    expect(await entries()).toEqual([]);
    await r.sh(`policy set '${location}' '${mayRead('own')}'`);
    await r.sh('install --grant a.jar');
    expect(await entries()).toEqual([['own', 'x']]);
    await r.sh('uninstall a');
    expect(await entries()).toEqual([['own']]);
  });

  it('outlasts a deployment that is rolled back, and goes with one that drops the bundle', async () => {
    const r = await runtime();
    r.write('1.dp', dp('app@1', [bundle('a'), bundle('b')]));
    r.write('bad.dp', dp('app@2', [bundle('b@2'), resource('data', 'absent.processor')]));
    r.write('3.dp', dp('app@3', [bundle('b@3')]));
    await r.sh('dp install 1.dp');
    for (const name of ['a', 'b']) await r.sh(`grant ${name} Property x read`);
    const before = (await r.call('bundles.list', {}))[2]!;
    await expect(r.sh('dp install bad.dp')).rejects.toThrow('absent.processor');
    const after = (await r.call('bundles.list', {}))[2]!;
    expect([after.version, after.lastModified > before.lastModified]).toEqual(['1.0.0', true]);
    expect(await r.grants()).toEqual(['Granted to a', 'Granted to b']);
    expect(await r.text('dp plan 3.dp')).toContain('granted to a 1.0.0 [1] would go');
    await r.sh('dp install 3.dp');
    expect(await r.grants()).toEqual(['Granted to b']);
    await r.sh('dp uninstall app');
    expect(await r.grants()).toEqual([]);
  });
});
