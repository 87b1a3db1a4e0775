import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Supervisor, type SupervisorOptions } from '../../../../src/main/runtime/supervisor/supervisor';
import { writeFolder } from '../../../support/archives';
import { makeTempFolder, removeFolder } from '../../../support/cli';
import { bundleJar } from '../../../support/framework';
import { ALLOW_ALL } from '../../../support/policy';

/** It serves, and is always busy making garbage, so it is often the one that runs. */
const INNOCENT = `export function start(context) {
  context.registerService('x.Work', { work() { for (let n = 0; n < 1e6; n++); }, async wait() { await null }, call: (code) => code() });
  setInterval(() => { new Uint8Array(1 << 18).fill(1); new Array(20000).fill(0) }, 2);
}`;

const code = (name: string, source: string) => bundleJar(name, { 'Bundle-Activator': 'a.js' }, { 'a.js': source });

/** One supervisor for a group's cases, each of which brings a guilty bundle of its own. That saves a boot for each. */
function supervise(limits: Partial<SupervisorOptions>) {
  const cwd = makeTempFolder();
  const supervisor = new Supervisor({ storage: join(cwd, 'storage'), ...limits });
  const call = (name: string, input: object) =>
    supervisor.call(name, input, { transport: 'local', connection: 'test' });
  const sh = (line: string) => call('shell.run', { line, cwd });
  beforeAll(async () => {
    writeFolder(cwd, { 'innocent.jar': code('innocent', INNOCENT) });
    await supervisor.start();
    await sh('install --start innocent.jar');
  });
  afterAll(async () => {
    await supervisor.stop();
    removeFolder(cwd);
  });

  /** Starts the code as a bundle, and gives the bundles as they are after the next boot. */
  async function reboot(body: string) {
    const guilty = `const kept = [];
      export function start(context) { const service = context.getService(context.getServiceReference('x.Work')); ${body} }`;
    writeFolder(cwd, { 'guilty.jar': code('guilty', guilty) });
    const boot = supervisor.status.boot + 1;
    await sh('install guilty.jar');
    await sh('start guilty').catch(() => undefined);
    const list = async () => ((await call('bundles.list', {})) as { state: string }[]).slice(1);
    await expect
      .poll(async () => supervisor.status.boot >= boot && (await list())[1]!.state, { timeout: 40_000 })
      .toBe('RESOLVED');
    const bundles = await list();
    await sh('uninstall guilty');
    return bundles;
  }

  async function expectStopped(body: string, reason: string) {
    const bundles = await reboot(body);
    expect(bundles).toMatchObject([{ state: 'ACTIVE' }, { state: 'RESOLVED' }]);
    expect(JSON.stringify(bundles[1])).toContain(reason);
  }
  return { sh, reboot, expectStopped };
}

describe('the watchdog', () => {
  const { expectStopped } = supervise({ watchdogMs: 2_500 });
  it.each([
    ['spins in its activator', 'for (;;);'],
    ['spins in a timer, after an await', 'setTimeout(async () => { await service.wait(); for (;;); })'],
    ['spins in a listener', `context.addBundleListener(() => { for (;;); })`],
    ['spins when another calls it', 'service.call(() => { for (;;); })'],
    ['calls a service for ever', 'for (;;) service.work();'],
    ['awaits a service for ever', '(async () => { for (;;) { await service.wait(); service.work() } })()'],
  ])('stops the bundle that %s, and no other', (_, body) => expectStopped(body, 'without yielding'));
});

describe('a supervisor with a memory limit', () => {
  const { sh, reboot, expectStopped } = supervise({ memoryMb: 128, watchdogMs: 30_000 });
  it.each([
    ['fills the heap at once', 'for (;;) kept.push(new Array(1000).fill(0));'],
    ['fills one growing map', 'const map = new Map(); for (let n = 0; ; n++) map.set(n, new Array(100).fill(n));'],
    ['leaks slowly', 'setInterval(() => kept.push(new Array(25000).fill(0)), 4)'],
    [
      'fills array buffers at once',
      'setTimeout(() => { while (kept.length < 150) { kept.push(new Uint8Array(1 << 22)); for (const end = Date.now() + 10; Date.now() < end; ); } for (;;); })',
    ],
    ['leaks array buffers slowly', 'setInterval(() => kept.length < 2000 && kept.push(new Uint8Array(1 << 18)), 4)'],
  ])('stops the bundle that %s, and no other', (_, body) => expectStopped(body, 'memory limit'));

  it.each([
    ['at once', ''],
    ['behind many service calls', 'for (let n = 0; n < 100; n++) service.wait();'],
  ])('outlives a bundle that makes the engine abort %s, and stops it', (_, before) =>
    expectStopped(`setImmediate(() => { ${before} 'x'.repeat(2 ** 27 + 1).split('') })`, 'memory limit'),
  );

  it('boots again when a bundle updates the system bundle', async () => {
    await sh(`policy add '${ALLOW_ALL}'`);
    const [innocent] = await reboot(
      `setTimeout(async () => { const self = context.getBundle(), system = context.getBundle(0); await self.stop(); await system.update() })`,
    );
    expect(innocent).toMatchObject({ state: 'ACTIVE' });
  });
});
