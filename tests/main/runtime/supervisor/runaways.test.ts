import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { Supervisor, type SupervisorOptions } from '../../../../src/main/runtime/supervisor/supervisor';
import { writeFolder } from '../../../support/archives';
import { bundleJar, temporaryFolder } from '../../../support/framework';
import { ALLOW_ALL } from '../../../support/policy';

/** It serves, and is always busy making garbage, so it is often the one that runs. */
const INNOCENT = `export function start(context) {
  context.registerService('x.Work', { work() { for (let n = 0; n < 1e6; n++); }, async wait() { await null }, call: (code) => code() });
  setInterval(() => { new Uint8Array(1 << 18).fill(1); new Array(20000).fill(0) }, 2);
}`;

const code = (name: string, source: string) => bundleJar(name, { 'Bundle-Activator': 'a.js' }, { 'a.js': source });

async function supervise(body: string, limits: Partial<SupervisorOptions>) {
  const guilty = `const kept = [];
    export function start(context) { const service = context.getService(context.getServiceReference('x.Work')); ${body} }`;
  const cwd = writeFolder(temporaryFolder(), {
    'innocent.jar': code('innocent', INNOCENT),
    'guilty.jar': code('guilty', guilty),
  });
  const supervisor = new Supervisor({ storage: join(cwd, 'storage'), ...limits });
  onTestFinished(() => supervisor.stop());
  await supervisor.start();
  const call = (name: string, input: object) =>
    supervisor.call(name, input, { transport: 'local', connection: 'test' });
  const sh = (line: string) => call('shell.run', { line, cwd });
  await sh('install innocent.jar guilty.jar');
  await sh('start innocent');
  return { supervisor, call, sh };
}

const SPIN = { watchdogMs: 2_500 };
const EAT = { memoryMb: 128, watchdogMs: 30_000 };

it.each([
  ['spins in its activator', 'for (;;);', SPIN],
  ['spins in a timer, after an await', 'setTimeout(async () => { await service.wait(); for (;;); })', SPIN],
  ['spins in a listener', `context.addBundleListener(() => { for (;;); })`, SPIN],
  ['spins when another calls it', 'service.call(() => { for (;;); })', SPIN],
  ['calls a service for ever', 'for (;;) service.work();', SPIN],
  ['awaits a service for ever', '(async () => { for (;;) { await service.wait(); service.work() } })()', SPIN],
  ['fills the heap at once', 'for (;;) kept.push(new Array(1000).fill(0));', EAT],
  ['leaks slowly', 'setInterval(() => kept.push(new Array(25000).fill(0)), 4)', EAT],
  [
    'fills array buffers at once',
    'setTimeout(() => { while (kept.length < 150) { kept.push(new Uint8Array(1 << 22)); for (const end = Date.now() + 10; Date.now() < end; ); } for (;;); })',
    EAT,
  ],
  ['leaks array buffers slowly', 'setInterval(() => kept.length < 2000 && kept.push(new Uint8Array(1 << 18)), 4)', EAT],
])('stops the bundle that %s, and no other', async (_, body, limits) => {
  const { supervisor, call, sh } = await supervise(body, limits);
  await sh('start guilty').catch(() => undefined);
  await expect.poll(() => supervisor.status.boot, { timeout: 40_000 }).toBe(2);
  const [, innocent, guilty] = (await call('bundles.list', {})) as object[];
  expect([innocent, guilty]).toMatchObject([{ state: 'ACTIVE' }, { state: 'RESOLVED' }]);
  expect(JSON.stringify(guilty)).toContain(limits === SPIN ? 'without yielding' : 'memory limit');
});

it('boots again when a bundle updates the system bundle', async () => {
  const { supervisor, sh } = await supervise(
    `setTimeout(async () => { const self = context.getBundle(), system = context.getBundle(0); await self.stop(); await system.update() })`,
    {},
  );
  await sh(`policy add '${ALLOW_ALL}'`);
  await sh('start guilty');
  await expect.poll(() => supervisor.status, { timeout: 40_000 }).toMatchObject({ state: 'running', boot: 2 });
});
