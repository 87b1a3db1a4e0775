// What the policy tells an operator must be what it does to a bundle.
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { spellingsOf } from '../../../src/api/permissions/locations';
import { bundleJar } from '../../support/framework';
import { startRuntime } from '../../support/runtime';

const LOCATION = 'org.osgi.service.condpermadmin.BundleLocationCondition';
const SIGNER = 'org.osgi.service.condpermadmin.BundleSignerCondition';

/** A runtime with the bundle `a`, whose start runs the code. `root` is a folder beside the storage. */
async function running(code: string, place = 'a.jar') {
  const r = await startRuntime();
  const source = `import fs from 'node:fs/promises'; const root = ${JSON.stringify(r.folder)};
    export async function start(context) { ${code} }`;
  mkdirSync(join(r.folder, place, '..'), { recursive: true });
  r.write(place, bundleJar('a', { 'Bundle-Activator': 'a.js' }, { 'a.js': source }));
  await r.sh(`install '${place}'`);
  const denials = async () => (await r.call('denials.list', {})).denials;
  return Object.assign(r, { text: async (line: string) => (await r.sh(line)).text, denials });
}

it('takes a location as Java or a person writes it, and lists the bundles that a row matches', async () => {
  const r = await running('', 'my guests/a.jar');
  const spellings = [`file:${r.folder}/my guests/*`, `file://${r.folder}/my%20guests/*`, '*/my guests/*'];
  for (const pattern of [...spellings, 'file:/elsewhere/*']) {
    await r.sh(
      `policy add 'deny { [${LOCATION} "${pattern}"] (org.osgi.framework.ServicePermission "x" "get") } "out"'`,
    );
    const matches = spellings.includes(pattern);
    expect(await r.text('policy check a Service x get'), pattern).toMatch(matches ? /^Denied/ : /^Allowed/);
    expect(await r.text('policy list')).toContain(`"out"  # matches ${matches ? 'a 1.0.0' : 'no installed bundle'}`);
    await r.sh('policy remove out');
  }
  const conditions = [{ type: 'com.acme.Hours', args: [] }];
  expect(await r.call('policy.reach', { conditions })).toEqual({
    bundles: [{ id: 1, label: 'a 1.0.0' }],
    depends: true,
  });
});

it('gives no two files the same spelling', () => {
  const files = ['a%20b', 'a%2520b', 'a%2Fb', 'a/b', 'a%5Cb', 'a\\b', '%E0'].map((name) =>
    spellingsOf(`file:///${name}`),
  );
  expect(new Set(files.flat()).size).toBe(files.flat().length);
  expect(spellingsOf('file://host/a')).toEqual(['file://host/a']);
});

it("warns of a signer's name that does not cover its chain", async () => {
  const r = await running('');
  for (const name of ['root.pem', 'rsa.jar'])
    r.write(name, readFileSync(join(import.meta.dirname, '../../fixtures/signed', name)));
  await r.sh('trust add root.pem');
  await r.sh('install rsa.jar');
  const add = (pattern: string) =>
    r.text(`policy add 'allow { [${SIGNER} "${pattern}"] (java.util.PropertyPermission "x" "read") }'`);
  expect(await add('CN=Build, OU=Lab, O=ACME, C=US')).toContain('End it with "; -"');
  expect(await add('CN=Build, OU=Lab, O=ACME, C=US; -')).not.toContain('Warning');
});

it('answers for a file where it really is, and grants no path through a link', async () => {
  const r = await running("await fs.readFile(root + '/dl/in.csv')");
  mkdirSync(join(r.folder, 'real'));
  r.write('real/in.csv', '');
  symlinkSync('real', join(r.folder, 'dl'));
  const remedy = `Name ${r.folder}/real/- instead`;
  await expect(r.sh(`grant a File ${r.folder}/dl/- read`)).rejects.toThrow(remedy);
  expect(await r.text(`policy add 'allow { (java.io.FilePermission "${r.folder}/dl/-" "read") }'`)).toContain(remedy);
  const check = () => r.sh(`policy check a File ${r.folder}/dl/in.csv read`);
  expect((await check()).json).toMatchObject({
    answer: 'denied',
    grant: { permissions: [{ name: `${r.folder}/real/in.csv` }] },
  });
  await expect(r.sh('start a')).rejects.toThrow('is denied');
  await r.sh(`grant a File ${r.folder}/real/- read --restart`);
  expect([(await check()).json.answer, await r.states()]).toEqual(['allowed', { a: 'ACTIVE' }]);
  for (const line of ['policy check a File data/in.csv read', 'grant a File ~/x read'])
    expect(await r.text(line)).toContain("starts from the bundle's data area");
});

it("names a file of the runtime's own that was denied, and offers no grant for it", async () => {
  const r = await running("await fs.readFile(context.getDataFile() + '/../../secret')");
  await r.sh(`grant a File '<<ALL FILES>>' read`);
  await expect(r.sh('start a')).rejects.toThrow(/secret" "read"\)\. The runtime's own files are there.*data area/);
  const [denial] = await r.denials();
  expect([denial!.ruling.by, denial!.permission.risk, denial!.grant]).toEqual(['reserved', 'critical', undefined]);
  const file = `File ${denial!.permission.name} read`;
  expect(await r.text(`policy check a ${file}`)).toMatch(/^Denied\. The runtime's own/);
  for (const line of [`grant ${denial!.id}`, `grant a ${file}`])
    await expect(r.sh(line)).rejects.toThrow('AllPermission');
  await r.sh('grant a All');
  expect([await r.text(`policy check a ${file}`), await r.denials()]).toEqual([expect.stringMatching(/^Allowed/), []]);
});

it('shows all that one operation was denied, and keeps the grants in one row', async () => {
  const r = await running("await fs.mkdir(root + '/o/p/q', { recursive: true })");
  await expect(r.sh('start a')).rejects.toThrow('is denied');
  for (const { id } of await r.denials()) await r.sh(`grant ${id}`);
  await r.sh('start a');
  const granted = (await r.call('policy.get', {})).rows.filter(({ grantedTo }) => grantedTo === 1);
  expect(granted.map(({ permissions }) => permissions.map(({ name }) => name!.slice(r.folder.length)))).toEqual([
    ['/o/p/q', '/o/p', '/o'],
  ]);
});

it('words a permission by its name and actions once a bundle defines its type', async () => {
  const r = await running(
    "context.registerService('mortise.security.PermissionFactory', {}, { 'permission.type': 'com.acme.Door' })",
  );
  const text = async () =>
    (await r.call('policy.parse', { source: 'allow { (com.acme.Door "hall" "open") }' })).rows![0]!.permissions[0]!
      .text;
  expect(await text()).toMatch(/^Nothing, unless/);
  await r.sh('grant a All --restart');
  expect(await text()).toBe('Door: open hall');
});
