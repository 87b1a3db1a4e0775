import { expect, it } from 'vitest';
import { parseProperty, printProperty } from '../../../src/contract/wire-text';
import { bundleJar } from '../../support/framework';
import { startRuntime } from '../../support/runtime';

const ACTIVATOR = `
  import { Consumer, Producer } from 'mortise';
  class Reading { value = 7; toString() { return 'ran'; } }
  export function start(context) {
    context.registerService([Producer, Consumer], {
      polled: async () => new Reading(),
      consumersConnected: (wires) => wires.forEach((wire) => wire.update(new Reading())),
      updated: (wire, reading) => console.log('got ' + reading.value + ' ' + wire.getProperty('UNIT')),
    }, { 'service.pid': 'echo', 'wireadmin.consumer.flavors': ['Reading'] });
  }`;

async function withEcho() {
  const app = await startRuntime();
  app.write('echo.jar', bundleJar('echo', { 'Bundle-Activator': 'activator.js' }, { 'activator.js': ACTIVATOR }));
  await app.sh('install --start echo.jar');
  return { app, text: async (line: string) => (await app.sh(line)).text };
}

it('wires a sandboxed bundle from the shell, and keeps wires and positions across a restart', async () => {
  const { app, text } = await withEcho();
  expect(await text('wire create echo echo unit=bar size=2')).toBe(
    'Created wire-1 from echo to echo. It is connected.',
  );
  expect(await text('wire create echo gone --pid spare')).toMatch(/No consumer with the PID gone/);
  await expect.poll(() => text('log')).toContain('got 7 bar');
  expect(await text('wire poll wire-1')).toBe('Reading {value: 7}');
  expect(await text('wire services')).toMatch(/echo +producer +\*.*\necho +consumer +Reading/);
  await text('wire update wire-1 Unit=kPa size= --filter (wirevalue.elapsed>=5)');
  await text('wire place echo 20 40');
  await text('wire create a b');
  await text('wire delete wire-2');

  await app.restart();
  await expect.poll(() => text('log')).toContain('got 7 kPa');
  expect(await app.call('wires.list', {})).toMatchObject({
    wires: [
      {
        pid: 'wire-1',
        state: 'connected',
        properties: [
          { key: 'Unit', value: 'kPa' },
          { key: 'wireadmin.filter', value: '(wirevalue.elapsed>=5)' },
        ],
      },
      { pid: 'spare', state: 'waiting' },
    ],
    nodes: [{ pid: 'echo', position: { x: 20, y: 40 } }, { pid: 'gone' }],
  });
  expect(await text('wire list')).toMatch(/wire-1 +echo +echo +connected +Reading \{value: 7\}[^]*spare: No consumer/);
  expect(await text('wire create a b')).toContain('wire-3');
  await text('stop echo');
  expect(await text('wire show wire-1')).toMatch(/waiting. No producer.*No consumer/);
});

it('explains bad lines, and repeats a named creation harmlessly', async () => {
  const app = await startRuntime();
  await app.sh('wire create p c --pid main');
  await app.sh('wire create p c a=1 --pid main');
  for (const [line, message] of [
    ['wire create p other --pid main', 'The wire main exists, from p to c.'],
    ['wire create p c unit', 'is not a property'],
    ['wire update main --filter (a', 'Invalid filter'],
    ['wire update main', 'nothing to change'],
    ['wire delete main mian', 'There is no wire mian.'],
    ['wire poll main', 'not connected'],
    ['wire place p x 1', 'must be numbers'],
  ] as const)
    await expect(app.sh(line)).rejects.toThrow(message);
  expect((await app.sh('wire list')).json).toMatchObject([{ pid: 'main', properties: [{ key: 'a', value: 1 }] }]);
});

it('sends changes only while a console watches', async () => {
  const { app, text } = await withEcho();
  const sent = () =>
    app.events
      .splice(0)
      .filter(({ name }) => name === 'wires.changed')
      .map(({ payload }) => payload);
  await text('wire create p c');
  expect(sent()).toEqual([]);
  expect((await app.call('wires.watch', {})).wires).toHaveLength(1);
  sent();
  await text('wire delete wire-1');
  expect(sent()).toEqual([
    { wires: { upserted: [], removed: ['wire-1'] }, nodes: { upserted: [], removed: ['c', 'p'] } },
  ]);
  await text('stop echo');
  await expect.poll(sent).toMatchObject([{ nodes: { removed: ['echo'] } }]);
  app.runtime.disconnect(app.caller);
  await text('wire create p c');
  expect(sent()).toEqual([]);
});

it.each(['bar', '1.10', '12', 'true', '{"a":1}', 'two\nlines', 12, 0.5, false, ['a', 1]].map((value) => [value]))(
  'reads the property %j back as it printed it',
  (value) => expect(parseProperty(printProperty(value))).toEqual(value),
);

it('keeps Wire Admin from a bundle until it has a grant', async () => {
  const app = await startRuntime();
  const source = `import { WireAdmin } from 'mortise';
    export function start(context) {
      const reference = context.getServiceReference(WireAdmin);
      if (!reference) return;
      const admin = context.getService(reference);
      admin.updateWire(admin.createWire('p', 'c'), { by: 'planner' });
    }`;
  app.write('planner.jar', bundleJar('planner', { 'Bundle-Activator': 'activator.js' }, { 'activator.js': source }));
  await app.sh('install --start planner.jar');
  expect((await app.sh('wire list')).json).toEqual([]);
  await app.sh('grant planner org.osgi.framework.ServicePermission org.osgi.service.wireadmin.WireAdmin get');
  await app.sh('stop planner');
  await app.sh('start planner');
  expect((await app.sh('wire list')).json).toMatchObject([{ properties: [{ key: 'by', value: 'planner' }] }]);
});

it("reaches a bundle's event handler through Event Admin", async () => {
  const { app, text } = await withEcho();
  const source = `import { EventHandler } from 'mortise';
    export function start(context) {
      const handleEvent = (event) => console.log('traced ' + event.getProperty('wire').getLastValue().value);
      context.registerService(EventHandler, { handleEvent }, { 'event.topics': 'org/osgi/service/wireadmin/WireAdminEvent/WIRE_TRACE' });
    }`;
  app.write('tracer.jar', bundleJar('tracer', { 'Bundle-Activator': 'activator.js' }, { 'activator.js': source }));
  await text('install --start tracer.jar');
  await text('grant tracer Topic org/osgi/service/wireadmin/* subscribe --restart');
  await text('wire create echo echo');
  await expect.poll(() => text('log')).toContain('traced 7');
});
