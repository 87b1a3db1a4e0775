import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { digestOf } from '../../../src/main/runtime/access/admission';
import { splitWords, writeWord } from '../../../src/main/runtime/shell/words';
import { writeFolder } from '../../support/archives';
import { bundleJar } from '../../support/framework';
import { startRuntime } from '../../support/runtime';

describe('completion', () => {
  it('offers what each word of a usage stands for', async () => {
    const r = await startRuntime();
    writeFolder(r.folder, {
      'my jars/a 1.jar': bundleJar('acme.a@1'),
      'my jars/a 2.jar': bundleJar('acme.a@2'),
      'my jars/b.jar': bundleJar('acme.b'),
      'my jars/.hidden': '',
      'my jars/\x1b[2J': '',
    });
    await r.sh('install "my jars/a 1.jar" "my jars/a 2.jar" "my jars/b.jar"');
    await r.sh('wire create left right --pid link');
    await r.sh('dashboard create Kettle');
    const expected = {
      unin: ['uninstall '],
      'wire s': ['wire services ', 'wire show '],
      'help wire d': ['help wire delete '],
      'install --s': ['install --start '],
      'start 1 acme': ['start 1 acme.a@1.0.0 ', 'start 1 acme.a@2.0.0 ', 'start 1 acme.b '],
      'log --bundle acme.b': ['log --bundle acme.b '],
      'log level w': ['log level warn '],
      'inspect ': ['inspect cap ', 'inspect req '],
      'signin o': ['signin off ', 'signin on '],
      'update --refresh acme.b my': ['update --refresh acme.b my\\ jars/'],
      'install "my jars/': ['install "my jars/a 1.jar" ', 'install "my jars/a 2.jar" ', 'install "my jars/b.jar" '],
      'install my\\ jars/b': ['install my\\ jars/b.jar '],
      'wire poll ': ['wire poll link '],
      'dashboard add k': ['dashboard add kettle '],
      'runtime compare default d': ['runtime compare default default '],
      'dp export a.dp acme.b': ['dp export a.dp acme.b '],
      'dp show acme': [],
      'settings set w': ['settings set watch '],
      'threshold delete acme': [],
      'headers acme.b ': [],
      'install nowhere/': [],
      'nonsense ': [],
      '# sta': [],
    };
    for (const [line, lines] of Object.entries(expected)) {
      const { start, candidates } = await r.call('shell.complete', { line, cwd: r.folder });
      expect([line, candidates.map(({ text }) => line.slice(0, start) + text)]).toEqual([line, lines]);
    }
  });

  it('writes any word so that it reads back', () => {
    const word = fc.string({ unit: fc.constantFrom(...'a \t\\"\'é') });
    fc.assert(
      fc.property(word, fc.constantFrom(undefined, '"', "'"), (text, quote) => {
        expect(splitWords(`${writeWord(text, quote)} next`)).toEqual([text, 'next']);
      }),
      { seed: 8, numRuns: 2000 },
    );
  });
});

it("completes paths for an admin alone, and runs a bundle's command for an operator", async () => {
  const r = await startRuntime();
  for (const role of ['admin', 'operator', 'viewer'])
    await r.sh(`user add the-${role} --group ${role} --password "long enough"`);
  await r.sh('signin on');
  const callAs = async (role: string, name: string, input: object) => {
    const { token } = await r.call('session.signIn', { user: `the-${role}`, password: 'long enough' });
    return r.runtime.call(name, input, { transport: 'websocket', connection: role, session: digestOf(token) });
  };
  const typed = { line: `install ${join(r.folder, 'stor')}` };
  expect(await callAs('admin', 'shell.complete', typed)).toMatchObject({ candidates: [{ label: 'storage/' }] });
  expect(await callAs('operator', 'shell.complete', typed)).toMatchObject({ candidates: [] });
  const source = `import { CommandProvider } from 'mortise';
    const fill = { summary: '', usage: 'TANK', run: () => 'Filled.' };
    export const start = (context) => void context.registerService(CommandProvider, { fill }, { 'osgi.command.scope': 'tank' });`;
  r.write('a.jar', bundleJar('a', { 'Bundle-Activator': 'main.js' }, { 'main.js': source }));
  await r.sh('install --start a.jar');
  const added = { line: 'tank fill sesame' };
  await expect(callAs('viewer', 'shell.run', added)).rejects.toMatchObject({ failure: { code: 'FORBIDDEN' } });
  expect(await callAs('operator', 'shell.run', added)).toMatchObject({ text: 'Filled.' });
  expect((await r.sh('audit')).text).toContain('tank fill');
  expect((await r.sh('audit')).text).not.toMatch(/sesame|long enough/);
});

it('masks whatever may be a secret, and nothing else', async () => {
  const r = await startRuntime();
  const expected = {
    'user passwd ann sesame': 'user passwd ***',
    'user add ann --password=sesame': 'user add ***',
    'passwd old "new one': 'passwd ***',
    'link add east ws://localhost:1/link#link_sesame': 'link add east ws://localhost:1/link#***',
    'usr passwd ann sesame': 'usr ***',
    'user pw ann sesame': 'user ***',
    '# user passwd ann sesame': '# user passwd ***',
    'user set ann password sesame': 'user set ann password ***',
    'config set db port=5 db.password:String=sesame': 'config set db port=5 db.password:String=***',
    'install http://ann:my@secret@localhost/a=1': 'install http://ann:***@localhost/a=***',
    'install http://ann:sesame@localhost/a.jar?token=sesame&v=1':
      'install http://ann:***@localhost/a.jar?token=***&v=1',
  };
  const harmless = ['install  "./a b.jar" ../c.jar', 'instal a.jar', 'wire lst', 'user show ann', 'lb', ''];
  for (const [line, masked] of [...Object.entries(expected), ...harmless.map((line) => [line, line] as const)])
    expect((await r.call('shell.mask', { line })).line).toBe(masked);
});

it('groups the help, and gives a family of commands one row', async () => {
  const r = await startRuntime();
  const { text } = await r.sh('help');
  expect(text).toMatch(/^Bundles\n {2}lb [^]*\nServices\n[^]*wire … +list, show, [^]*\nSecurity\n/);
  expect(text).not.toContain('wire create');
  expect((await r.sh('help --all')).text).toContain('wire create PRODUCER CONSUMER');
});
