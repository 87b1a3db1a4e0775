import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  DeploymentCustomizerPermission,
  type DeploymentSession,
  FilePermission,
  ResourceProcessor,
} from '../../../src';
import { as, deny } from '../../support/policy';
import { CUSTOMIZER, dashboard, stateOf, VERSION_1, VERSION_2 } from './application';
import { bundle, customizer, dp, items, missing, resource } from './packages';
import { startSite } from './world';

const wire = (consumer: string) => ({ producer: 'sensor', consumer });
const tool = customizer(bundle('tool', CUSTOMIZER));

describe('customizers', () => {
  test('serve only their own package, also while it is uninstalled', async () => {
    const t = await startSite();
    await t.deploy(dp('own', [tool, bundle('app'), resource('schema', 'files')]));
    const { failure } = await t.deploy(dp('foreign', [resource('schema', 'files')]));
    expect(failure).toMatchObject({ number: 458, message: expect.stringContaining('a customizer of own 1.0.0') });
    await t.bundle('tool').stop();
    expect((await t.sh('dp uninstall own')).text).toBe('Uninstalled own 1.0.0.');
  });

  test('one that is leaving still drops its resources, and one that cannot start rolls back', async () => {
    const t = await startSite();
    await t.deploy(dp('own', [tool, bundle('app'), resource('schema', 'files')]));
    const { failure } = await t.deploy(
      dp('own@2', [customizer(bundle('tool@2', 'export function start() { throw 1; }'))]),
    );
    expect(failure).toMatchObject({ number: 463, step: 'Start the customizer tool 2.0.0' });
    expect(await t.bundles()).toEqual(['tool 1.0.0 ACTIVE', 'app 1.0.0 ACTIVE']);
    expect(await t.deploy(dp('own@3', [bundle('app')]))).toMatchObject({ outcome: 'succeeded', warnings: [] });
  });

  test('reach a private area only in the session, in their package and with the permission', async () => {
    const t = await startSite();
    const stranger = await t.byHand('stranger');
    const sessions: DeploymentSession[] = [];
    const answers: Record<string, unknown> = {};
    const mayWrite = (name: string) =>
      t.bundle('tool').hasPermission(new FilePermission(t.bundle(name).getDataFile('a/b')!, 'write'));
    const ask = (label: string, bundle: typeof stranger) => {
      try {
        answers[label] = sessions.at(-1)!.getDataFile(bundle) === bundle.getDataFile();
      } catch (error) {
        answers[label] = (error as Error).name;
      }
    };
    const parts = [customizer(bundle('tool')), bundle('open'), bundle('closed')];
    await t.deploy(dp('own', parts));
    const everywhere = new FilePermission('<<ALL FILES>>', 'write');
    deny(t.kernel(), t.bundle('tool'), everywhere, new DeploymentCustomizerPermission('(name=closed)', '*'));
    const begin = (session: DeploymentSession) => sessions.push(session);
    await t.processor('outside', { begin, process: () => ask('by no customizer', t.bundle('open')) });
    function process() {
      answers.before = mayWrite('open');
      for (const name of ['open', 'closed']) ask(name, t.bundle(name));
      ask('stranger', stranger);
      answers.during = [mayWrite('open'), mayWrite('closed')];
    }
    const started = t
      .context()
      .addBundleListener(
        ({ type, bundle }) =>
          type === 'STARTED' && t.processor('inside', { begin, process }, bundle) && started[Symbol.dispose](),
        { synchronous: true },
      );
    await t.deploy(dp('own@2', [...parts, resource('r1', 'outside'), resource('r2', 'inside')]));
    ask('afterwards', t.bundle('open'));
    expect({ ...answers, after: mayWrite('open') }).toEqual({
      'by no customizer': 'SecurityException',
      before: false,
      open: true,
      closed: 'SecurityException',
      stranger: 'SecurityException',
      during: [true, false],
      afterwards: 'IllegalStateException',
      after: false,
    });
  });
});

describe('the built-in processors', () => {
  test('remove exactly what the package made', async () => {
    const t = await startSite();
    for (const line of ['config set mine level=1', 'wire create sensor mine --pid mine', 'dashboard create Mine'])
      await t.sh(line);
    const before = await stateOf(t);
    await t.deploy(VERSION_1);
    await t.deploy(VERSION_2);
    await t.sh('dp back suite');
    expect(await stateOf(t)).toMatchObject({ wires: ['mine mine', 'main old'], thresholds: ['high'] });
    await t.sh('dp uninstall suite');
    expect(await stateOf(t)).toEqual(before);
  });

  test("leave what an operator has made in an item's place, and what an admin has locked", async () => {
    const t = await startSite();
    await t.deploy(VERSION_1);
    await t.sh('wire delete main');
    await t.sh('wire create sensor old --pid main');
    await t.call('configurations.setReadOnly', { pid: 'app', readOnly: true });
    expect((await t.deploy(VERSION_2)).failure!.message).toBe('The configuration app is read-only.');
    await t.sh('dp uninstall suite');
    expect(await stateOf(t)).toMatchObject({
      packages: [],
      wires: ['main old'],
      configurations: ['app 1'],
      dashboards: [],
    });
  });

  test("keep an operator's edit until the package changes that item, which the plan says", async () => {
    const t = await startSite();
    const version = (number: number, b: number) =>
      dp(`app@${number}`, [items('configurations', { a: { x: 1 }, b: { x: b } })]);
    await t.deploy(version(1, 1));
    for (const pid of ['a', 'b']) await t.sh(`config set ${pid} x=9`);
    expect((await t.plan(version(2, 2))).items).toMatchObject([
      { key: 'a', change: 'kept', edited: true },
      { key: 'b', change: 'updated', edited: true },
    ]);
    await t.deploy(version(2, 2));
    expect((await stateOf(t)).configurations).toEqual(['a 9', 'b 2']);
  });

  test('let an item move to another file, but not be in two', async () => {
    const t = await startSite();
    const [one, two] = ['one.json', 'two.json'].map((path) => items('wires', { w: wire('c') }, path));
    await t.deploy(dp('app', [one!]));
    const twice = { number: 461, message: 'The wire "w" is in both one.json and two.json.' };
    expect((await t.deploy(dp('app@2', [one!, two!]))).failure).toMatchObject(twice);
    const fix = dp('app@2', [missing(one!), two!], { 'DeploymentPackage-FixPack': '1' });
    expect((await t.deploy(fix)).failure).toMatchObject(twice);
    await t.deploy(dp('app@2', [two!]));
    expect(await stateOf(t)).toMatchObject({ wires: ['w c'], owned: ['w'] });
  });

  test.each([
    [items('wires', { main: wire('x') }), 461, 'The wire "main" belongs to the package suite.'],
    [
      items('dashboards', { ...dashboard('Other', 'high'), id: 'other' }),
      461,
      'The threshold "high" belongs to the package suite.',
    ],
    [items('configurations', { mine: {} }), 461, 'The configuration "mine" exists already, and was made by hand.'],
    [
      resource('w.json', 'mortise.processor.wires', '{\n"a": {,}\n}'),
      463,
      'Cannot read w.json. It is not JSON: see line 2.',
    ],
    [items('wires', { w: { producer: 'p' } }), 463, 'consumer'],
    [items('wires', { w: { ...wire('c'), properties: { 'wireadmin.filter': '(' } } }), 463, 'Invalid filter'],
    [items('dashboards', { id: 'x' }), 463, 'Cannot read dashboards.json.'],
  ])('refuse a clash or a wrong file, as the plan foresees (%#)', async (part, number, words) => {
    const t = await startSite();
    await t.sh('config set mine level=1');
    await t.deploy(dp('suite', [items('wires', { main: wire('c') }), items('dashboards', dashboard('One', 'high'))]));
    const before = await stateOf(t);
    const bytes = dp('other', [bundle('a'), items('configurations', { fine: {} }, 'fine.json'), part]);
    const refusal = { number, message: expect.stringContaining(words) };
    expect((await t.plan(bytes)).problems).toMatchObject([refusal]);
    expect((await t.deploy(bytes)).failure).toMatchObject(refusal);
    expect(await stateOf(t)).toEqual(before);
  });

  test('cannot be called by a bundle', async () => {
    const t = await startSite();
    const user = await t.byHand('user');
    const context = user.getBundleContext()!;
    const services = as(t.kernel(), user, () =>
      context.getServiceReferences(ResourceProcessor).map((one) => context.getService(one)),
    );
    expect(services.map((service) => service!.commit)).toEqual([undefined, undefined, undefined]);
  });
});

describe('the shell', () => {
  test('plans, deploys, shows, goes back and tells the history', async () => {
    const t = await startSite();
    const text = async (line: string) => (await t.sh(line)).text;
    t.write('1.dp', VERSION_1);
    t.write('2.dp', VERSION_2);
    t.write('bad.dp', dp('suite@3', [resource('x', 'absent')]));
    t.write('text.dp', 'text');
    expect(await text('install 1.dp')).toBe('Installed suite 1.0.0.');
    expect(await text('dp install 1.dp')).toBe('suite 1.0.0 is installed already.');
    await expect(text('dp back suite')).rejects.toThrow('No earlier version of suite is kept.');
    await expect(text('dp install text.dp')).rejects.toThrow('text.dp: The file is not a JAR archive. (code 404)');
    t.write('renamed.jar', VERSION_2);
    await expect(text('install renamed.jar')).rejects.toThrow('is a deployment package, and not a bundle');
    await expect(text('dp install absent.dp')).rejects.toThrow('absent.dp: There is no such file');
    expect(await text('dp plan 2.dp')).toMatchInlineSnapshot(`
      "Would update suite 1.0.0 -> 2.0.0.
      Not signed.
      Bundles:
        kept     tool  1.0.0           restarted
        updated  app   1.0.0 -> 2.0.0  restarted
        added    new   1.0.0
        removed  old   1.0.0
      Resources:
        updated  configuration app
        added    configuration new
        removed  configuration old
        updated  wire main
        removed  dashboard board
        removed  threshold high
        updated  schema
      No other bundle would be affected."
    `);
    await text('dp install 2.dp');
    await expect(text('dp install bad.dp')).rejects.toThrow(
      'The update of suite ended at "Process x": No resource processor has the PID absent. (code 464)\nsuite 2.0.0 is as it was.',
    );
    expect((await t.sh('dp list')).json).toEqual([{ name: 'suite', version: '2.0.0' }]);
    expect(await text('dp show suite')).toMatchInlineSnapshot(`
      "suite 2.0.0
      Not signed.
      "dp back suite" goes back to 1.0.0.
      Bundles:
        tool  1.0.0  [1]  customizer
        app   2.0.0  [2]
        new   1.0.0  [4]
      Resources:
        schema (files)
        configurations.json (mortise.processor.configurations)
          configuration app
          configuration new
        wires.json (mortise.processor.wires)
          wire main"
    `);
    expect(await text('dp uninstall -n suite')).toContain('removed  wire main');
    await text('dp back suite');
    expect((await text('dp history')).replace(/^\S+ +/gm, '')).toMatchInlineSnapshot(`
      "suite  install    1.0.0           succeeded
      suite  update     1.0.0 -> 2.0.0  succeeded
      suite  update     2.0.0 -> 3.0.0  failed     Process x: No resource processor has the PID absent.
      suite  downgrade  2.0.0 -> 1.0.0  succeeded"
    `);
    await expect(text('dp uninstall suit')).rejects.toMatchObject({
      failure: { remedy: expect.stringContaining('suite?') },
    });
    expect(await text('audit')).toMatch(/Deploy suite 3.0.0.*failed|failed.*Deploy suite 3.0.0/);
  });

  test('exports bundles with what belongs to them, as a package that another runtime deploys', async () => {
    const t = await startSite();
    const source = `export function start(context) {
      const names = ['org.osgi.service.cm.ManagedService', 'org.osgi.service.wireadmin.Producer'];
      context.registerService(names, { updated() {}, polled: () => 1 }, { 'service.pid': 'sensor' });
    }`;
    t.write('sensor.jar', bundle('sensor', source).data!);
    t.write('board.json', JSON.stringify(dashboard('Board', 'high')));
    for (const line of [
      'install --start sensor.jar',
      'config set sensor level=3 password=hidden',
      'config set other level=1',
      'wire create sensor display --pid out',
      'wire create other display',
      'dashboard import board.json',
    ])
      await t.sh(line);
    expect((await t.sh('dp export site-2.1.dp sensor')).text).toBe(
      'Wrote site-2.1.dp: 1 bundle, 1 configuration, 1 wire, 1 dashboard.\n' +
        'The secret password of sensor was left out. Set it once the package is deployed.',
    );
    await expect(t.sh('dp export site-2.1.dp sensor')).rejects.toThrow('exists already');
    const other = await startSite();
    await other.deploy(readFileSync(join(t.folder, 'site-2.1.dp')));
    expect(await stateOf(other)).toMatchObject({
      packages: ['site 2.1.0'],
      bundles: ['1 sensor 1.0.0 ACTIVE'],
      configurations: ['sensor 3'],
      wires: ['out display'],
      thresholds: ['high'],
    });
  });
});
