// MORTISE_KILLS=200 runs the long form, and MORTISE_SEED another sequence.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { BIN, serve, type Served } from '../support/cli';
import { temporaryFolder } from '../support/framework';
import { apply, observe, randomFrom, type State, type Step, Workload } from './workload';

const KILLS = Number(process.env.MORTISE_KILLS ?? 12);
const SEED = process.env.MORTISE_SEED ?? '1';
/** Every so many kills, the boot that recovers from it is killed too. */
const BOOT_KILL_EVERY = 6;

async function killWhileBooting(storage: string, afterMs: number) {
  const child = spawn(process.execPath, [BIN, 'serve', '--storage', storage], { stdio: 'ignore' });
  setTimeout(() => child.kill('SIGKILL'), afterMs);
  expect(await once(child, 'exit')).toEqual([null, 'SIGKILL']);
}

const tookMs = new Map<string, number>();

/** Works until the kill, which falls into a step at a share of the time that the last of its kind took. */
async function workUntilKilled(server: Served, workload: Workload, from: State, steps: number, share: number) {
  let state = from;
  for (let done = 0; ; done++) {
    const step: Step = workload.next(state);
    if (done === steps) setTimeout(() => server.child.kill('SIGKILL'), (tookMs.get(step.kind) ?? 0) * share);
    const before = performance.now();
    try {
      await server.call('shell.run', { line: step.line });
    } catch (error) {
      // Anything but a broken connection is an answer, and no step may be refused.
      if (!server.child.killed || !(error instanceof TypeError)) throw new Error(step.line, { cause: error });
      return { acknowledged: state, cut: step, done };
    }
    tookMs.set(step.kind, performance.now() - before);
    state = apply(state, step);
  }
}

it(`loses nothing that was acknowledged in ${KILLS} kills`, { timeout: KILLS * 60_000 }, async () => {
  const folder = temporaryFolder();
  const storage = join(folder, 'storage');
  const random = randomFrom(`kills ${SEED}`);
  const workload = new Workload(folder, randomFrom(`work ${SEED}`));
  const tally: Record<string, number> = {};
  const count = (what: string, more = 1) => (tally[what] = (tally[what] ?? 0) + more);

  const launched = performance.now();
  let server = await serve({ storage });
  const bootMs = performance.now() - launched;
  onTestFinished(async () => void (await server.stop('SIGKILL')));
  let state = await observe(server);

  for (let kill = 1; kill <= KILLS; kill++) {
    const { acknowledged, cut, done } = await workUntilKilled(
      server,
      workload,
      state,
      1 + random(5),
      random(100) / 100,
    );
    await server.stop('SIGKILL');
    if (kill % BOOT_KILL_EVERY === 0) await killWhileBooting(storage, (bootMs * (40 + random(60))) / 100);
    server = await serve({ storage });
    state = await observe(server);
    expect([acknowledged, apply(acknowledged, cut)], `kill ${kill}, in ${cut.line}`).toContainEqual(state);
    const kept = Object.entries(cut.changes).every(([key, value]) => state[key] === value);
    count(`${cut.kind}, ${kept ? 'done' : 'not done'}`);
    count('acknowledged steps', done);
    if (kill % 25 === 0) console.log(`What ${kill} kills have cut short:`, tally);
  }

  expect(await server.call('shell.run', { line: 'log 100 ERROR' })).not.toMatchObject({
    text: expect.stringContaining('ERROR'),
  });
});
