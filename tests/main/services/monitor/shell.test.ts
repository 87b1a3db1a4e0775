import { expect, it } from 'vitest';
import { bundleJar } from '../../../support/framework';
import { startRuntime } from '../../../support/runtime';

const COUNTER = `
  import { Monitorable, StatusVariable } from 'mortise';
  export function start(context) {
    let count = 41;
    context.registerService(Monitorable, {
      getStatusVariableNames: () => ['count'],
      getStatusVariable: async (id) => StatusVariable.integer(id, 'CC', count),
      notifiesOnChange: () => true,
      resetStatusVariable: () => (count = 0) === 0,
    }, { 'service.pid': 'acme' });
    context.registerService('org.osgi.service.event.EventHandler', {
      handleEvent: (event) => console.log('heard ' + event.getProperty('mon.statusvariable.value')),
    }, { 'event.topics': 'org/osgi/service/monitor/MonitorEvent' });
  }`;

it("manages a sandboxed bundle's variables, jobs and thresholds", async () => {
  const { sh, write } = await startRuntime();
  const text = async (line) => (await sh(line)).text;
  write('a.jar', bundleJar('a', { 'Bundle-Activator': 'a.js' }, { 'a.js': COUNTER }));
  await sh('install a.jar');
  await sh('grant a Topic org/osgi/service/monitor/* subscribe');
  await sh('start a');
  expect(await text('monitor list */bundles.active')).toMatch(
    /^Path +Type +Method +Value\nmortise.runtime\/bundles.active +INTEGER +GAUGE +\d$/,
  );
  expect(await text('monitor get mortise.runtime/bundles.active')).toBe('2');
  expect(await text('monitor get acme/count')).toBe('41');
  expect(await text('job start acme/count')).toBe('Started job 1, which reports each change.');
  expect(await text('monitor events acme/* off')).toBe('Events are off for 1 variable.');
  await sh('monitor reset acme/count');
  await expect.poll(() => text('log')).toContain('heard 0');
  expect(await text('job samples 1')).toMatch(/Z {2}acme\/count {2}0$/);
  await sh('job stop 1');
  expect(await text('job list')).toMatch(/\n +1 +stopped +shell +remote +each change +1 +acme\/count$/);
  expect(await text('monitor history acme/count --last 1m')).toMatch(/\nacme\/count,.*Z,0,0,/);
  expect(await text('monitor retention 36h')).toBe('History is kept for 36 h.');

  await sh('threshold set Low acme/count below 1 --critical');
  await expect
    .poll(() => text('alerts --firing'), { timeout: 20_000 })
    .toMatch(/firing +new +critical +Low: acme\/count below 1/);
  expect(await text('alerts ack 1')).toBe('Acknowledged 1 alert.');
  await sh('threshold pause Low');
  expect([await text('threshold list'), await text('alerts --firing')]).toEqual([
    'Name  State   Variable    Condition\nLow   paused  acme/count  below 1',
    'There are no alerts.',
  ]);

  for (const [line, message] of [
    ['monitor get acme', 'is not the path of a status variable'],
    ['monitor reset mortise.runtime/services', 'was not reset'],
    ['monitor retention 5m', 'cannot be kept for 5m'],
    ['job start acme/count --every soon', '"soon" is not a duration'],
    ['threshold set x acme/count above hot', '"hot" is not a number'],
    ['alerts ack 9', 'There is no alert 9'],
  ])
    await expect(sh(line)).rejects.toThrow(message);
});

it('builds, exports and imports dashboards, and overwrites nothing unasked', async () => {
  const { sh, write, restart } = await startRuntime();
  await sh('dashboard create "Café floor"');
  await sh('dashboard add cafe-floor line m/a m/count:rate --title Flow');
  await sh('dashboard add cafe-floor gauge m/a --max 5');
  await sh('threshold set High m/a above 4');
  await sh('threshold set Other m/b absent');
  await sh('dashboard home cafe-floor');
  await sh('dashboard create "Café floor" --from cafe-floor');
  await sh('dashboard remove cafe-floor-2 1');
  await restart();
  expect((await sh('dashboard list')).json).toEqual([
    { id: 'cafe-floor', title: 'Café floor', tiles: 2, home: true },
    { id: 'cafe-floor-2', title: 'Café floor', tiles: 1, home: false },
  ]);
  const { text, json } = await sh('dashboard export cafe-floor');
  expect(json).toMatchObject({ format: 1, tiles: [{ x: 0 }, { x: 12 }], thresholds: [{ name: 'High' }] });

  write('d.json', Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'));
  await sh('dashboard import d.json');
  await sh('dashboard rename cafe-floor Mine');
  await sh('threshold set High m/a above 9');
  await expect(sh('dashboard import d.json')).rejects.toThrow(
    'replace the dashboard "cafe-floor" and the threshold "High"',
  );
  await sh('dashboard import d.json --replace');
  expect((await sh('dashboard export cafe-floor')).text).toBe(text);

  for (const [content, message] of [
    ['{\n "a" 1}', 'not JSON: see line 2'],
    ['[]', 'it has no number as its "format"'],
    ['{"format": 2}', 'has format 2'],
    [text.replace('"gauge"', '"pie"'), 'tiles[1].kind'],
    [text.replace('"x": 12', '"x": 20'), 'past the 24 columns'],
    [' '.repeat(2 ** 20 + 1), 'at most 1 MiB'],
  ]) {
    write('bad.json', content);
    await expect(sh('dashboard import bad.json --replace')).rejects.toThrow(message);
  }
  await sh('dashboard delete cafe-floor');
  expect((await sh('dashboard list')).text).toBe('ID            Title       Holds\ncafe-floor-2  Café floor  1 tile');
});
