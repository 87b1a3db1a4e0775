import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { digestOf } from '../../../../src/main/runtime/access/admission';
import { tarball, writeFolder } from '../../../support/archives';
import { mortise } from '../../../support/cli';
import { startHost } from './host';

describe('a backup', { timeout: 120_000 }, () => {
  it('is taken while running, holds no credential, and is restored as new or over a stopped runtime', async () => {
    const { folder, storage, sh, connect, install, bundles } = await startHost();
    const deep = `${'long-name/'.repeat(20)}zähler.txt`;
    await install('keeper');
    writeFolder(join(storage, 'data', '1'), { [deep]: '41' });
    await sh('settings set java 11');
    await sh('user add ada -g admin --password "correct horse"');
    const { token } = await connect().call('session.signIn', { user: 'ada', password: 'correct horse' });
    await sh('runtime create peer');
    const { invitation } = await connect('peer').call('links.invite', { name: 'default' });
    await connect().call('links.add', { name: 'peer', invitation });
    await Promise.all([
      sh('runtime backup b.tgz'),
      ...[1, 2, 3].map((n) => sh(`config set busy n=${n}`).catch(String)),
    ]);
    await expect(sh('runtime backup b.tgz')).rejects.toThrow('exists already');
    const raw = gunzipSync(readFileSync(join(folder, 'b.tgz'))).toString('latin1');
    const served = JSON.parse(readFileSync(join(storage, 'running.json'), 'utf8')).token;
    for (const secret of [served, token, digestOf(token), invitation.split('#')[1]])
      expect(raw.includes(secret)).toBe(false);

    await sh('runtime restore b.tgz copy');
    await sh('runtime start copy');
    expect(await bundles('copy')).toEqual(['keeper ACTIVE']);
    expect(await sh('settings show', 'copy')).toMatch(/java +11/);
    expect(readFileSync(join(storage, 'runtimes', 'copy', 'data', '1', deep), 'utf8')).toBe('41');

    await install('later');
    await expect(sh('runtime restore b.tgz default --over')).rejects.toThrow('is running');
    for (const line of ['stop', 'restore b.tgz default --over', 'start']) await sh(`runtime ${line}`);
    expect([await bundles(), await bundles('copy')]).toEqual([['keeper ACTIVE'], ['keeper ACTIVE']]);

    const lines = ['runtime stop', 'runtime restore b.tgz . --over', 'runtime start', 'lb'];
    expect((await mortise(['exec', '--storage', 'fresh', ...lines], { cwd: folder })).stdout).toContain('keeper');
  });

  it('changes nothing if it is bad, or if the restore is cut short', async () => {
    const { folder, storage, sh, connect, install, bundles, states } = await startHost();
    await install('keeper');
    await sh('runtime stop');
    const good = (await connect().call('fleet.backup', { name: 'default' })).bytes!;
    const label = { 'mortise-backup.json': '{"format":1}' };
    const before = readdirSync(storage);
    for (const [bytes, cause] of [
      [good.subarray(0, -4), 'cut short'],
      [good.map((byte, at) => (at === good.length - 6 ? ~byte : byte)), 'damaged'],
      [new TextEncoder().encode('hello'), 'not a backup'],
      [tarball({ 'notes.txt': '' }), 'not a backup'],
      [tarball({ 'mortise-backup.json': '{"format":2}' }), 'newer Mortise'],
      [tarball(label), 'no database'],
      [tarball({ ...label, 'mortise.db': '' }), 'empty'],
      [tarball({ ...label, 'mortise.db': 'x'.repeat(5000) }), 'Cannot restore'],
      [tarball({ ...label, 'data/../../../escaped': '' }), 'no backup has'],
      [tarball({ ...label, [join(folder, 'escaped')]: '' }), 'no backup has'],
      [tarball({ ...label, 'fleet.json': '{}' }), 'no backup has'],
      [tarball(label, { 'data/1': folder }), 'no backup has'],
    ] as const)
      await expect(connect().call('fleet.restore', { name: 'default', backup: { bytes }, over: true })).rejects.toThrow(
        cause,
      );
    expect([readdirSync(storage), existsSync(join(folder, 'escaped'))]).toEqual([before, false]);
    await expect(sh('runtime restore missing.tgz copy')).rejects.toThrow('no such file');
    expect([states(), readdirSync(join(storage, 'runtimes'))]).toEqual([{ Default: 'stopped' }, []]);

    // As a kill leaves it: the old state is aside, and only part of the new one is in.
    mkdirSync(join(storage, 'restoring'));
    renameSync(join(storage, 'mortise.db'), join(storage, 'restoring', 'mortise.db'));
    writeFileSync(join(storage, 'restoring', 'emptied'), '');
    writeFileSync(join(storage, 'mortise.db'), 'half');
    await sh('runtime start');
    expect(await bundles()).toEqual(['keeper ACTIVE']);
  });
});
