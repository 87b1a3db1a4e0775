import { expect, it } from 'vitest';
import { describeFailure } from '../../../src/main/runtime/failures';
import { shellHandlers } from '../../../src/main/runtime/shell/shell';
import type { Runtime } from '../../../src/main/runtime/thread';
import { defaultRows } from '../../../src/main/kernel/security/default-policy';
import { settled, startHost } from '../services/foundations';

async function world() {
  const t = await startHost();
  t.kernel.security.policy.setRows(defaultRows());
  const called: string[] = [];
  const call: Runtime['call'] = async (name, input, caller) => {
    called.push(name);
    return name === 'bundles.list'
      ? []
      : (handlers as Record<string, Runtime['call']>)[name]!(input as never, caller, caller);
  };
  const handlers = shellHandlers({ services: t.host, options: {} } as never, call) as object;
  const ask = (name: string, line: string) => call(name, { line }, { transport: 'local', connection: 'test' });
  async function provide(name: string, commands: string, properties: object = { 'osgi.command.scope': 'tank' }) {
    const bundle = await t.installCode(
      name,
      `import { CommandProvider } from 'mortise';
       export const start = (context) => void context.registerService(CommandProvider, ${commands}, ${JSON.stringify(properties)});`,
    );
    await bundle.start();
    return bundle;
  }
  return { t, called, ask, provide, sh: (line: string) => ask('shell.run', line) };
}

it("runs, explains and completes a bundle's command until the bundle stops", async () => {
  const { called, ask, provide, sh } = await world();
  const bundle = await provide(
    'tanks',
    `{ fill: { summary: 'Fill one', usage: 'TANK [slow|fast]', flags: { to: { summary: 'Level', value: 'N', short: 't' } },
               run: async ({ args, flags }) => ({ args, ...flags }) },
       shout: { summary: 'Shout', run: () => '\\x1b[2J' } }`,
  );
  expect(await sh('tank fill "no 1" -t 80')).toMatchObject({ json: { args: ['no 1'], to: '80' } });
  expect(called).toEqual(['shell.run', 'shell.runAdded']);
  expect(await sh('tank:shout')).toEqual({ text: '\\x1b[2J', json: '\x1b[2J' });
  await expect(sh('tank fill')).rejects.toThrow('TANK is missing');
  expect(await sh('help')).toMatchObject({
    text: expect.stringMatching(/Added by tanks\n +tank fill TANK .*Fill one/),
  });
  expect(await ask('shell.complete', 'tank fill a s')).toMatchObject({ candidates: [{ text: 'slow ' }] });
  await bundle.stop();
  await expect(sh('tank fill a')).rejects.toThrow('There is no command "tank"');
});

it('never shadows a built-in command, and prefers the better ranked of two', async () => {
  const { provide, sh } = await world();
  const saying = (text: string) => `{ lb: { summary: '', run: () => '${text}' }, other: 1 }`;
  const offer = (scope: string, ranking = 0) => ({
    'osgi.command.scope': scope,
    'osgi.command.function': 'lb',
    'service.ranking': ranking,
  });
  await provide('a', saying('a'), offer('help'));
  await provide('b', saying('b'), offer('tank'));
  const better = await provide('c', saying('c'), offer('tank', 5));
  expect(await sh('help lb')).toMatchObject({ json: [{ name: 'lb' }] });
  expect([await sh('help:lb'), await sh('tank lb')]).toMatchObject([{ text: 'a' }, { text: 'c' }]);
  await better.stop();
  expect(await sh('tank lb')).toMatchObject({ text: 'b' });
});

it('runs a command with the permissions of its bundle, and contains its faults', async () => {
  const { t, provide, sh } = await world();
  const bundle = await provide(
    'tanks',
    `{ halt: { summary: '', run: () => context.getBundle(0).stop() },
       leak: { summary: '', run() { throw new Error('The tank leaks.'); } },
       loop: { summary: '', run() { const a = {}; return (a.a = a); } },
       hang: { summary: '', run: () => new Promise(() => {}) } }`,
  );
  await expect(sh('tank halt')).rejects.toThrow('AdminPermission');
  expect(await sh('tank leak').catch(describeFailure)).toMatchObject({
    message: 'tank leak: The tank leaks.',
    stack: expect.stringContaining('tanks@1.0.0/activator.js:3'),
  });
  await expect(sh('tank loop')).rejects.toThrow('circular');
  const late = expect(sh('tank hang')).rejects.toThrow('gave no answer in 30 s');
  await t.advance(30_000);
  await late;
  const withdrawn = expect(sh('tank hang')).rejects.toThrow('withdrawn');
  await bundle.stop();
  await withdrawn;
});

it.each([
  ['{ fill: { summary: "", run() {} } }', {}, 'osgi.command.scope'],
  ['{ fill: { summary: "" } }', undefined, 'Expected a function'],
  ['{ "two words": { summary: "", run() {} } }', undefined, 'two words'],
  ['{ get fill() { throw new Error("No."); } }', undefined, 'No.'],
])('reports the provider %s, and ignores it', async (commands, properties, message) => {
  const { t, provide, sh } = await world();
  await provide('tanks', commands, properties);
  await settled();
  expect(t.errors).toMatchObject([{ error: { message: expect.stringContaining(message) } }]);
  await expect(sh('tank fill')).rejects.toThrow('There is no command');
});
