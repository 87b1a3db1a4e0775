import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { splitWords } from '../../../src/main/runtime/shell/words';
import { bundleJar } from '../../support/framework';
import { startRuntime } from '../../support/runtime';

const provider = (n: number) =>
  bundleJar(`provider@${n}`, { 'Export-Package': `api;version=${n}` }, { 'api/index.js': `export const n = ${n};` });
const code = (name: string, source: string, headers = {}) =>
  bundleJar(name, { 'Bundle-Activator': 'main.js', ...headers }, { 'main.js': source });
const consumer = code('consumer', 'import { n } from "api"; export const start = () => console.log("got", n);', {
  'Import-Package': 'api;version="[1,3)"',
});
const failure = (message: RegExp, remedy = /./) => ({
  failure: { message: expect.stringMatching(message), remedy: expect.stringMatching(remedy) },
});

async function wired() {
  const r = await startRuntime();
  for (const n of [1, 2, 3]) r.write(`provider ${n}.jar`, provider(n));
  r.write('consumer.jar', consumer);
  await r.sh('install "provider 1.jar" consumer.jar');
  await r.sh('start consumer');
  const said = async () =>
    ((await r.sh('log -b consumer')).json as { logger: string; message: string }[])
      .filter(({ logger }) => logger === 'console')
      .map(({ message }) => message);
  return { r, said };
}

describe('the life of a bundle', () => {
  it('installs, starts, updates, refreshes, stops and uninstalls, over a restart', async () => {
    const { r, said } = await wired();
    expect((await r.sh('lb')).json).toMatchObject([
      { id: 0, state: 'ACTIVE' },
      { id: 1, symbolicName: 'provider', version: '1.0.0', state: 'RESOLVED' },
      { id: 2, symbolicName: 'consumer', version: '1.0.0', state: 'ACTIVE' },
    ]);
    expect((await r.sh('update provider provider\\ 2.jar')).text).toMatch(
      /Updated to provider 2.0.0 \[1\].*\n.*"refresh"/,
    );
    expect((await r.sh('lb cons')).text).toMatch(/consumer +1.0.0 +refresh pending/);
    expect((await r.sh('refresh')).text).toBe('Refreshed 2 bundles.');
    await r.restart();
    expect(await said()).toEqual(['got 1', 'got 2', 'got 2']);
    expect((await r.sh('inspect req package consumer')).text).toMatch(/api \[1.0.0,3.0.0\) +provider 2.0.0 \[1\]/);
    await r.sh('stop 2');
    await r.sh('uninstall provider');
    await r.restart();
    expect(await r.states()).toEqual({ consumer: 'INSTALLED' });
    expect((await r.sh('diag')).text).toMatch(/api[^]*consumer 1.0.0/);
  });

  it('previews an update, an uninstall and a refresh, and changes nothing', async () => {
    const { r, said } = await wired();
    expect((await r.sh('update --dry-run provider "provider 2.jar"')).text).toBe(
      [
        'provider 2.jar would resolve.',
        'Would restart:',
        '  consumer 1.0.0 [2]',
        'Would be rewired:',
        '  consumer 1.0.0 [2]',
        '    api: provider 1.0.0 [1] -> provider 2.0.0 [1]',
      ].join('\n'),
    );
    expect((await r.sh('update -n provider "provider 3.jar"')).text).toMatch(
      /Would stop resolving:\n {2}consumer 1.0.0 \[2\], which is running: .*api/,
    );
    expect((await r.sh('uninstall --dry-run provider')).json).toMatchObject({
      broken: [{ id: 2, running: true }],
      restarted: [],
    });
    expect((await r.sh('refresh --dry-run provider')).json).toMatchObject({
      restarted: [{ id: 2 }],
      rewired: [],
      broken: [],
    });
    expect([await said(), (await r.call('bundles.list', {})).map(({ version }) => version).slice(1)]).toEqual([
      ['got 1'],
      ['1.0.0', '1.0.0'],
    ]);
  });

  it('gives the same bundle for the same path, and updates from it', async () => {
    const { r } = await wired();
    r.write('provider 1.jar', provider(2));
    expect((await r.sh('install "provider 1.jar"')).text).toContain(
      'provider 1.0.0 [1] is installed from there already',
    );
    expect((await r.sh('update 1')).json).toMatchObject({ id: 1, version: '2.0.0' });
  });

  it('installs the good files of a folder, and fails naming each bad one', async () => {
    const r = await startRuntime();
    mkdirSync(join(r.folder, 'drop'));
    r.write('drop/a.jar', bundleJar('a'));
    r.write('drop/b.jar', bundleJar('b').slice(0, 60));
    r.write('drop/c.jar', bundleJar('a'));
    await expect(r.sh('install drop nowhere.jar')).rejects.toThrow(
      /b\.jar[^]*nowhere\.jar[^]*c\.jar: a 1.0.0 is installed already[^]*1 bundle installed/,
    );
    expect(await r.states()).toEqual({ a: 'RESOLVED' });
  });

  it("names a throwing activator's file and line, in the answer, the row and the log", async () => {
    const r = await startRuntime();
    r.write('a.jar', code('a', 'export function start() {\n  throw new Error("no pump");\n}'));
    await r.sh('install a.jar');
    const expected = { message: expect.stringContaining('no pump'), stack: expect.stringMatching(/main\.js:2:/) };
    await expect(r.sh('start a')).rejects.toMatchObject({ failure: { ...expected, code: 'ACTIVATOR_ERROR' } });
    expect((await r.sh('lb a')).json).toContainEqual(
      expect.objectContaining({ id: 1, failure: expect.objectContaining(expected) }),
    );
    expect((await r.sh('log error')).json).toMatchObject([{ level: 'ERROR', bundle: 'a', ...expected }]);
  });

  it('keeps start levels, and boots to the last one set', async () => {
    const { r } = await wired();
    await r.sh('bundlelevel -s 5 consumer');
    expect((await r.sh('start consumer')).text).toContain('RESOLVED, and starts at level 5');
    await r.sh('frameworklevel 5');
    await r.sh('bundlelevel -i 3');
    await r.restart();
    expect([await r.call('startLevel.get', {}), (await r.states()).consumer]).toEqual([
      { active: 5, initial: 3 },
      'ACTIVE',
    ]);
  });
});

describe('a line', () => {
  it.each([
    ['instal a.jar', failure(/no command "instal"/, /Did you mean install/)],
    ['start', failure(/NAME is missing/, /Usage: start NAME/)],
    ['lb a b', failure(/"b" is one argument too many/)],
    ['lb --wide', failure(/--wide/, /help lb/)],
    ['start "consumer', failure(/not closed/)],
    ['start consumr', failure(/no bundle "consumr"/, /Did you mean consumer/)],
    ['start provider', failure(/could mean provider 1.0.0 \[1\] or provider 2.0.0 \[3\]/, /name@version/)],
    ['stop 0', failure(/system bundle/)],
    ['log loud', failure(/not a log level/)],
    ['frameworklevel high', failure(/not a start level/)],
    ['services (a=', failure(/Invalid filter/)],
    ['services a=1', { failure: { code: 'INVALID_SYNTAX' } }],
  ])('such as %s is refused with a remedy', async (line, expected) => {
    const { r } = await wired();
    await r.sh('install "provider 2.jar"');
    await expect(r.sh(line)).rejects.toMatchObject(expected);
    expect((await r.sh('start provider@2')).text).toBe('provider 2.0.0 [3] is ACTIVE.');
  });

  it('is refused past its limit', async () => {
    const r = await startRuntime();
    await expect(r.sh(`lb ${'a'.repeat(16_384)}`)).rejects.toThrow('at most 16384 characters');
  });

  it("takes any word as a region's rule, or refuses it as bad input", async () => {
    const r = await startRuntime();
    await r.sh('region add a');
    await r.sh('region add b');
    const piece = fc.constantFrom(
      'package',
      'service',
      'osgi.ee',
      'system',
      ':',
      ':',
      '(',
      ')',
      '=',
      '*',
      '\\',
      'a.b',
      ' ',
    );
    const outcomes = new Set<string>();
    await fc.assert(
      fc.asyncProperty(fc.array(piece, { minLength: 1, maxLength: 5 }), async (pieces) => {
        const failed = await r.sh(`region connect --dry-run a b '${pieces.join('')}'`).then(
          () => undefined,
          ({ failure }) => failure,
        );
        outcomes.add(failed ? 'refused' : 'taken');
        if (failed) expect(failed).toMatchObject({ remedy: expect.any(String) });
      }),
      { seed: 11, numRuns: 150 },
    );
    expect([...outcomes].sort()).toEqual(['refused', 'taken']);
  });

  it('has help for every command', async () => {
    const r = await startRuntime();
    const names = ((await r.sh('help')).json as { name: string }[]).map(({ name }) => name);
    expect(names).toEqual(
      expect.arrayContaining([
        'install',
        'start',
        'stop',
        'update',
        'uninstall',
        'refresh',
        'lb',
        'log',
        'diag',
        'help',
      ]),
    );
    expect((await r.sh('help update')).text).toMatch(/^update NAME \[PATH\][^]*--dry-run/);
  });

  it("shows a bundle's control characters and line breaks as text", async () => {
    const r = await startRuntime();
    r.write('a.jar', code('a', 'export const start = () => console.log("\\x1b[2J\\r\\nforged");'));
    await r.sh('install -s a.jar');
    expect((await r.sh('log')).text).toContain('a: \\x1b[2J\\x0d\n    forged');
  });

  it('splits into words as a shell does, keeping backslashes', () => {
    expect(splitWords(String.raw` a  "b c"d 'e "f' C:\dir\x.jar "(a=\*)" "" g\ h`)).toEqual([
      'a',
      'b cd',
      'e "f',
      'C:\\dir\\x.jar',
      '(a=\\*)',
      '',
      'g h',
    ]);
    const quoted = (word: string) => `'${word.replaceAll("'", `'"'"'`)}'`;
    fc.assert(
      fc.property(
        fc.array(fc.string()),
        (words) => void expect(splitWords(words.map(quoted).join(' '))).toEqual(words),
      ),
      { seed: 3 },
    );
  });
});
