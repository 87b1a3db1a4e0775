import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { zip } from '../../support/archives';
import { bundleJar } from '../../support/framework';
import { startRuntime } from '../../support/runtime';
import { bundle, dp } from '../deployment/packages';

const fixture = (name: string) => readFileSync(join(import.meta.dirname, '../../fixtures/signed', name));
const BUILD = 'CN=Build, OU=Lab, O=ACME, C=US';
const GRANTED = 'Read properties and environment variables under com.acme';
const bare = bundleJar('com.acme.signed.rsa@2');
const asking = (name: string, asks?: string) =>
  bundleJar(name, {}, asks === undefined ? {} : { 'OSGI-INF/permissions.perm': asks });
const files = (name: string, actions: string) => `(java.io.FilePermission "${name}" "${actions}")\n`;

async function runtime(installed?: Uint8Array, ...lines: string[]) {
  const r = await startRuntime();
  r.write('root.pem', fixture('root.pem'));
  if (installed) r.write('old.jar', installed);
  for (const line of installed ? ['install old.jar', ...lines] : lines) await r.sh(line);
  return Object.assign(r, {
    text: async (line: string) => (await r.sh(line)).text,
    async succession(bytes: Uint8Array) {
      const [{ id }] = await r.call('staging.add', { kind: 'file', name: 'new.jar', bytes });
      const { succession } = (await r.call('staging.plan', { items: [{ id, updates: 1 }] })).items[0];
      return { ...succession, inherited: succession.inherited.map(({ text }) => text) };
    },
  });
}

describe('an update', () => {
  it('tells of a lost signer, a dropped permissions.perm and inherited grants, before and after', async () => {
    const r = await runtime(fixture('rsa.jar'), 'trust add root.pem', 'grant 1 --asked');
    r.write('new.jar', bare);
    const told = (verb: string) =>
      [
        'Warning: This update loses a trusted signer.',
        `Warning: The installed version is signed by ${BUILD} (trusted), but the new one has no signer.`,
        'Warning: The new version has no permissions.perm, so it is no longer held to what it asks for.',
        `The new version ${verb} what was granted to the bundle:`,
        `  ${GRANTED} (medium risk)`,
      ].join('\n');
    expect(await r.text('update 1 --dry-run')).toMatch(/Signed by CN=Build.* \(trusted\)\nThe new version would inh/);
    expect(await r.text('update 1 new.jar --dry-run')).toContain(told('would inherit'));
    expect(await r.text('update 1 new.jar')).toContain(told('inherits'));
    expect(await r.text('audit')).toMatch(/Update com.acme.signed.rsa 1.0.0 to .*the new one has no signer/);
  });

  it.each([
    ['the same signer', 'two.jar', true, false, 0],
    ['another signer', 'ec.jar', true, true, 1],
    ['a forged name', 'untrusted.jar', true, true, 1],
    ['a weak signature', 'weak-digest.jar', true, true, 1],
    ['the same key, not trusted', 'two.jar', false, false, 0],
    ['a forged name, where none is trusted', 'untrusted.jar', false, false, 1],
  ])('compares signers: %s', async (_, file, trusted, losesTrust, warnings) => {
    const r = await runtime(fixture('rsa.jar'), ...(trusted ? ['trust add root.pem'] : []));
    expect(await r.succession(fixture(file))).toMatchObject({ losesTrust, warnings: { length: warnings } });
  });

  it('inherits what the new permissions.perm lets through, and warns of a wider one only with grants', async () => {
    const r = await runtime(asking('a', files('/data/-', 'read,write')));
    const wider = asking('a', files('/data/-', 'read') + files('/etc/-', 'read'));
    expect(await r.succession(wider)).toEqual({ losesTrust: false, warnings: [], inherited: [] });
    await r.sh('grant a --asked');
    expect(await r.succession(wider)).toMatchObject({
      warnings: ["The new version's permissions.perm asks for more: Read files under /etc."],
      inherited: ['Read files under /data'],
    });
    const narrower = await r.succession(asking('a', files('/data/in', 'read')));
    expect(narrower).toMatchObject({ warnings: [], inherited: ['Read the file /data/in'] });
    expect(await r.succession(asking('a', ''))).toMatchObject({ warnings: [], inherited: [] });
  });

  it("counts written rows and Permission Admin's entry, but not a row for the lost signer", async () => {
    const row = (type: string, pattern: string, path: string) =>
      `policy add 'allow { [org.osgi.service.condpermadmin.Bundle${type}Condition "${pattern}"] ${files(path, 'read').trim()} }'`;
    const rows = [row('Location', 'file:*', '/here'), row('Location', 'x:*', '/other'), row('Signer', '-', '/signed')];
    const r = await runtime(fixture('rsa.jar'), 'trust add root.pem', ...rows);
    expect((await r.succession(bare)).inherited).toEqual(['Read the file /here']);
    const { location } = (await r.call('bundles.list', {}))[1];
    await r.call('policy.setLocation', { location, permissions: [{ type: 'java.security.AllPermission' }] });
    expect((await r.succession(bare)).inherited).toEqual(['Do anything, without limit']);
  });

  it("in a deployment package is in the plan's warnings", async () => {
    const r = await runtime();
    r.write(
      '1.dp',
      dp('p@1', [bundle('a@1', undefined, {}, { 'OSGI-INF/permissions.perm': files('/data/-', 'read') })]),
    );
    r.write('2.dp', dp('p@2', [bundle('a@2')]));
    await r.sh('dp install 1.dp');
    await r.sh('grant a --asked');
    expect(await r.text('dp install 2.dp --dry-run')).toMatch(/no permissions.perm.*inherits.*Read files under \/data/);
  });

  it('from the watched folder goes ahead, with a warning in the log', async () => {
    const r = await startRuntime({ properties: { 'mortise.watch.interval': '10' } });
    mkdirSync(join(r.folder, 'drop'));
    r.write('drop/a.jar', fixture('rsa.jar'));
    await r.call('trust.add', { source: fixture('root.pem') });
    await r.sh('settings set watch drop');
    await expect.poll(r.states, { timeout: 20_000 }).toEqual({ 'com.acme.signed.rsa': 'ACTIVE' });
    await r.sh('grant 1 --asked');
    r.write('drop/a.jar', bare);
    await expect
      .poll(async () => (await r.sh('log')).text, { timeout: 20_000 })
      .toMatch(new RegExp(`WARN.*Updated to .*has no signer.*no permissions.perm.*inherits.*${GRANTED}`));
  });
});

it('says why a bundle that looks signed counts as unsigned', async () => {
  const r = await runtime();
  const { 'META-INF/BUILD.SF': signatureFile, ...rest } = unzipSync(fixture('rsa.jar'));
  const told = (bytes: Uint8Array) => (r.write('a.jar', bytes), r.text('install --dry-run a.jar'));
  expect(await told(fixture('weak-digest.jar'))).toContain('counts as unsigned: its signature uses SHA-1 digests');
  expect(await told(fixture('weak-signature.jar'))).toContain('an algorithm or a key that is too weak');
  expect(await told(zip(rest))).toContain('BUILD.RSA is only one of the two files');
  expect(await told(zip({ ...rest, 'META-INF/BUILD.SF': signatureFile }))).not.toContain('unsigned');
  expect(await told(bare)).not.toContain('unsigned');
});
