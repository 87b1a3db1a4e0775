import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { z } from 'zod';
import { UserAdmin } from '../../../../src/api';
import { procedures } from '../../../../src/contract';
import { bytes, command } from '../../../../src/contract/declare';
import { AuditTrail } from '../../../../src/main/runtime/access/audit-trail';
import { PHRASES } from '../../../../src/main/runtime/access/phrases';
import { Summaries } from '../../../../src/main/runtime/access/summaries';
import { csvCell } from '../../../../src/main/services/csv';
import { AuditStore } from '../../../../src/main/store/audit-store';
import { Database } from '../../../../src/main/store/database';
import { writeFolder } from '../../../support/archives';
import { bundleJar, temporaryFolder } from '../../../support/framework';
import { startRuntime } from '../../../support/runtime';

describe('the audit trail', () => {
  it('names bundles, records outcomes, and lasts over a restart', async () => {
    const t = await startRuntime();
    t.write('a.jar', bundleJar('acme.a', { 'Import-Package': 'missing' }));
    await t.sh('install a.jar');
    await expect(t.sh('start acme.a')).rejects.toThrow();
    await t.sh('uninstall acme.a');
    await t.sh('lb');
    await t.restart();
    const entries = await t.call('audit.list', { text: 'ACME.A' });
    expect(entries.map(({ summary, outcome }) => `${summary.replace(/ \(.*/, '')}: ${outcome}`)).toEqual([
      'Install acme.a 1.0.0: done',
      'Start acme.a 1.0.0: failed',
      'Uninstall acme.a 1.0.0: done',
    ]);
    expect(entries[1]).toMatchObject({ transport: 'local', reason: expect.stringContaining('missing') });
    expect((await t.sh('audit -o failed')).text).toMatch(/^\S+Z {2}- {2}local {2}failed {2}Start acme.a 1.0.0.*$/);
    expect(t.events.filter(({ name }) => name === 'audit.recorded').at(-1)!.payload).toMatchObject({ outcome: 'done' });
  });

  it('leaves out the dry run of an import, and nothing else that claims to be one', async () => {
    const t = await startRuntime();
    const files = [{ name: 'a.cfg', bytes: Buffer.from('x=1') }];
    await t.call('configurations.import', { files, dryRun: true });
    await t.call('configurations.import', { files });
    await t.call('configurations.delete', { pid: 'a', dryRun: true });
    expect((await t.call('audit.list', {})).map(({ action }) => action)).toEqual([
      'configurations.import',
      'configurations.delete',
    ]);
  });

  it('words changes as sentences, and tells a partial success from a failure', async () => {
    const t = await startRuntime();
    writeFolder(join(t.folder, 'some'), { 'a.jar': bundleJar('a'), 'b.jar': 'no archive' });
    await expect(t.sh('install some --start')).rejects.toThrow('b.jar');
    await expect(t.sh('install some/b.jar')).rejects.toThrow('b.jar');
    await t.sh('grant a File /data/- read');
    await t.sh(`policy add 'deny { (java.security.AllPermission) } "Stop"' --at 9`);
    await t.sh('policy remove Stop');
    await t.sh('policy set upload:x.jar --nothing');
    await t.sh('stop a --transient');
    const entries = await t.call('audit.list', {});
    expect(
      entries.map(({ summary, outcome }) => `${outcome}: ${summary.replace(t.folder, '.').replaceAll('\\', '/')}`),
    ).toEqual([
      'partial: Read ./some for installing',
      'done: Install and start a 1.0.0',
      'failed: Read ./some/b.jar for installing',
      'done: Grant a 1.0.0 permission to read files under /data',
      'done: Change the policy: add "Stop" (denies every bundle permission to do anything, without limit)',
      'done: Change the policy: remove "Stop" (denies every bundle permission to do anything, without limit)',
      "done: Set Permission Admin's entry for upload:x.jar to give no permission",
      'done: Stop a 1.0.0, until a restart',
    ]);
  });

  it('says what the rows do that are added, edited and removed, with the riskiest first', async () => {
    const t = await startRuntime();
    const last = async () => (await t.call('audit.list', {})).at(-1).summary;
    const at = '[org.osgi.service.condpermadmin.BundleLocationCondition "upload:*" "!"] [acme.Shift "night"]';
    const effect = 'bundles not at upload:* and that meet [acme.Shift "night"] permission to read the file /a';
    await t.sh(`policy add 'allow { ${at} (java.io.FilePermission "/a" "read") }'`);
    expect(await last()).toBe(`Change the policy: add a row (gives ${effect})`);
    const [first, ...rest] = (await t.call('policy.get', {})).rows;
    await t.call('policy.replace', { rows: [{ ...first, conditions: [] }, ...rest] });
    expect(await last()).toBe(
      `Change the policy: edit a row (now gives every bundle permission to read the file /a) (before, it gave ${effect})`,
    );
    await t.sh('policy reset');
    expect(await last()).toMatch(/default: remove a row \(gives every bundle permission to read the file \/a\)$/);

    const many = Array.from({ length: 50 }, (_, n) => ({ ...first.permissions[0], name: `/${'a'.repeat(n * 9)}` }));
    const rows = many.map((_, n) => ({ ...first, name: `Row ${n}`, permissions: many }));
    rows.push({ ...first, name: 'Logging2', permissions: [...many, { type: 'java.security.AllPermission' }] });
    await t.call('policy.replace', { rows });
    expect(await last()).toMatch(/^Change the policy: add "Logging2" .*? to do anything.* more; remove .*deni.* more$/);
  });

  it('has a phrase for each command', () => {
    const commands = Object.entries(procedures).flatMap(([name, { kind }]) => (kind === 'command' ? name : []));
    expect(commands.filter((name) => !(name in PHRASES))).toEqual([]);
  });

  it("records a bundle's changes to users and to the policy", async () => {
    const t = await startRuntime();
    const activator = `import { UserAdmin } from 'mortise';
      export const start = (context) => void context.getService(context.getServiceReference(UserAdmin)).createRole('eve', 1);`;
    t.write('a.jar', bundleJar('acme.a', { 'Bundle-Activator': 'a.js' }, { 'a.js': activator }));
    await t.sh('install a.jar');
    await expect(t.sh('start acme.a')).rejects.toThrow();
    await t.sh(`grant acme.a org.osgi.framework.ServicePermission ${UserAdmin} get`);
    await t.sh('grant acme.a org.osgi.service.useradmin.UserAdminPermission admin');
    await t.sh('start acme.a');
    expect(await t.call('audit.list', { text: 'Create eve' })).toMatchObject([
      { transport: 'bundle', summary: 'Create eve (by acme.a 1.0.0)' },
    ]);

    const clearing = `import { PermissionAdmin } from 'mortise';
      export const start = (c) => c.getService(c.getServiceReference(PermissionAdmin)).setPermissions('there', []);`;
    t.write('b.jar', bundleJar('acme.b', { 'Bundle-Activator': 'b.js' }, { 'b.js': clearing }));
    await t.sh('install b.jar');
    await t.sh('policy set here --nothing');
    await t.sh('grant acme.b All --restart');
    expect(await t.call('audit.list', { text: 'PermissionAdmin' })).toMatchObject([
      { transport: 'bundle', summary: "Set Permission Admin's entry for there (by acme.b 1.0.0)" },
    ]);

    const adding = `import { ConditionalPermissionAdmin as Admin, ConditionalPermissionInfo as Row } from 'mortise';
      export function start(c) {
        const update = c.getService(c.getServiceReference(Admin)).newConditionalPermissionUpdate();
        update.getConditionalPermissionInfos().push(Row.parse('allow { (java.security.AllPermission) } "Mine"'));
        update.commit();
      }`;
    t.write('b.jar', bundleJar('acme.b', { 'Bundle-Activator': 'b.js' }, { 'b.js': adding }));
    await t.sh('update acme.b');
    expect((await t.call('audit.list', { text: 'Mine' }))[0].summary).toMatch(/add "Mine" \(gives every .*by acme.b/);
  });

  it('leaves no password in an answer, an event or the storage, however the line is mistyped', async () => {
    const t = await startRuntime();
    const lines = [
      'user add ann --password hunter2222',
      'user passwd ann hunter2222',
      'user passwd ann my hunter2222',
      'user passwd ann --hunter2222',
      'user passwd hunter2222 ann',
      'user passwd ann hunter2',
      'user passwd ann "hunter2222',
      'user add bob hunter2222',
      'user hunter2222',
      'passwd a b hunter2222',
      'signin ann hunter2222',
      'user show ann',
      'audit --csv',
      'log',
    ];
    const answers = [await t.call('session.signIn', { user: 'hunter2222', password: 'ann' }).catch((e) => e.failure)];
    for (const line of lines) answers.push(await t.sh(line).catch((error) => error.failure));
    expect(JSON.stringify(answers)).toContain('Set the password of ann');
    expect(JSON.stringify([answers, t.events])).not.toMatch(/hunter2|\$scrypt/);
    await t.runtime.close();
    for (const file of readdirSync(t.storage).filter((name) => name.startsWith('mortise.db')))
      expect(readFileSync(join(t.storage, file), 'latin1')).not.toContain('hunter2');
  });

  it('shows of an unknown procedure only names, numbers and switches', () => {
    const input = {
      name: 'db',
      bundleId: 3,
      retries: 2,
      url: 'https://ann:hunter2@host.example/a?key=hunter2',
      phrase: 'open sesame',
      pin: 4711,
      file: Uint8Array.of(1),
      properties: [{ key: 'port', value: 4712 }],
      secrets: { name: 'hidden name' },
    };
    const procedure = command(z.looseObject({ file: bytes }), z.object({}));
    const { summary, scrub } = new Summaries({ bundle: (id) => `bundle-${id}` }).of('links.addPeer', procedure, input);
    expect(summary).toBe(
      'Links: add peer (name db; bundleId bundle-3; retries 2; url https://host.example/a; properties port)',
    );
    expect(scrub(`"open sesame" was refused by ${input.url}`)).toBe('"…" was refused by https://host.example/a');
  });

  it('forgets the name of a staged file once it is installed', () => {
    const summaries = new Summaries();
    const discard = () => summaries.of('staging.discard', procedures['staging.discard'], { ids: [1, 2] }).summary;
    summaries.learn('staging.add', [
      { id: 1, name: 'a.jar' },
      { id: 2, name: 'b.jar' },
    ]);
    summaries.learn('staging.commit', [{ id: 1, bundleId: 5 }]);
    expect(discard()).toMatch(/staged file 1.*b\.jar/);
  });

  it('is bounded, keeps changes through a flood of refusals, and marks what never ended', () => {
    const database = Database.open(temporaryFolder());
    onTestFinished(() => database.close());
    const listener = { recorded: () => undefined, failed: (error: unknown) => expect.unreachable(String(error)) };
    const open = () => new AuditTrail(new AuditStore(database), listener, { changes: 3, minor: 2 });
    const trail = open();
    const note = (summary: string, time = 0) => ({ time, transport: 'http', action: 'x.y', summary });
    for (const n of [1, 2, 3]) trail.begin(note(`change ${n}`))('done');
    trail.begin(note('endless'));
    for (let n = 0; n < 50; n++) trail.record({ ...note(`refusal ${n}`), outcome: 'refused' });
    for (const time of [59_000, 61_000]) trail.record({ ...note('refusal 49', time), outcome: 'refused' });
    expect(
      open()
        .read({})
        .map(({ summary, outcome, count }) => `${summary} ${outcome} ${count}`),
    ).toEqual([
      'change 2 done 1',
      'change 3 done 1',
      'endless interrupted 1',
      'refusal 49 refused 2',
      'refusal 49 refused 1',
    ]);
  });

  it('exports cells that a spreadsheet does not run', () => {
    const cells = ['=1+1', '@a', ' -2', 'a;+b', 'say "x",\n=y', 'plain', -1, undefined].map(csvCell);
    expect(cells).toEqual(["'=1+1", "'@a", `"' -2"`, `"a;'+b"`, `"say ""x"",\n'=y"`, 'plain', '-1', '']);
  });
});

it("manages users and groups from the shell, and explains a user's roles", async () => {
  const t = await startRuntime();
  for (const line of [
    'group add shift -g operator',
    'group add trained',
    'user add ann -g shift',
    'user set ann site north',
  ])
    await t.sh(line);
  await t.sh('group join operator trained --required');
  expect((await t.sh('user show ann')).text).toMatch(/role +none.*site = north.*operator, for lack of trained/s);
  await t.sh('group join trained ann');
  await t.restart();
  expect((await t.sh('user show ann')).text).toContain('operator, through shift, with the required trained');
  expect((await t.sh('user list')).json).toMatchObject([{ name: 'ann', consoleRole: 'operator', hasPassword: false }]);
  await expect(t.sh('user add admin')).rejects.toThrow('already is a group called admin');
  await expect(t.sh('user remove shift')).rejects.toThrow('shift is a group');
  await expect(t.sh('user set ann mortise.password hunter2222')).rejects.toThrow('no password');
  await expect(t.sh('signin on')).rejects.toThrow('needs an admin with a password');
  await t.sh('group leave shift ann');
  await t.sh('group remove trained');
  expect((await t.sh('group list')).text).toMatch(/operator +shift +-\n.*shift +- +-$/s);
});
