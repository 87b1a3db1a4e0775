import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { Supervisor, type SupervisorOptions } from '../../../../src/main/runtime/supervisor/supervisor';
import { watchPulse } from '../../../../src/main/runtime/supervisor/watchdog';
import { Signal } from '../../../../src/main/runtime/thread';
import { makeTempFolder, removeFolder } from '../../../support/cli';

const folder = makeTempFolder();
const worker = join(folder, 'worker.cjs');
buildSync({
  entryPoints: [join(import.meta.dirname, 'scripted-worker.ts')],
  outfile: worker,
  bundle: true,
  platform: 'node',
});
afterAll(() => removeFolder(folder));

function supervise(options: Partial<SupervisorOptions> = {}) {
  const supervisor = new Supervisor({ storage: folder, worker, backoffMs: 1, ...options });
  const states: string[] = [];
  supervisor.subscribe(() => states.push(supervisor.status.state));
  onTestFinished(() => supervisor.stop().catch(() => undefined));
  const call = (name: string, input?: unknown) =>
    supervisor.call(name, input, { transport: 'local', connection: 'test' });
  return { supervisor, states, call };
}

async function running(options?: Partial<SupervisorOptions>) {
  const supervised = supervise(options);
  await supervised.supervisor.start();
  return supervised;
}

const failsWith = (code: string) => ({ failure: { code } });

describe('a supervisor', () => {
  it('keeps calls until the runtime has booted, and answers its own at once', async () => {
    const { supervisor, call } = supervise({ demo: true });
    void supervisor.start();
    const kept = call('describe');
    expect(await call('runtime.status')).toMatchObject({ state: 'starting', boot: 0, storage: folder });
    expect(await kept).toMatchObject({ demo: true });
    expect(supervisor.status).toMatchObject({ state: 'running', boot: 1 });
  });

  it('boots again when the process is killed, blaming nobody, and leaves a stop signal to the host', async () => {
    const { supervisor, call } = await running();
    const pid = (await call('pid')) as number;
    process.kill(pid, 'SIGTERM');
    expect(await call('pid')).toBe(pid);
    process.kill(pid, 'SIGKILL');
    await expect.poll(() => supervisor.status.boot).toBe(2);
    expect(supervisor.status.failure?.message).toBe("The runtime's process died: it got SIGKILL.");
    expect(await call('describe')).toMatchObject({ quarantine: undefined });
  });

  it('restarts once for two requests, and does not load the examples again', async () => {
    const { call, states } = await running({ demo: true });
    const answers = await Promise.all([call('runtime.restart'), call('runtime.restart'), call('describe')]);
    expect(answers).toMatchObject([{ boot: 2 }, { boot: 2 }, { demo: false }]);
    expect(states).toEqual(['starting', 'running', 'stopping', 'starting', 'running']);
  });

  it('stops during the boot, and fails the calls that waited', async () => {
    const { supervisor, call, states } = supervise();
    const waiting = Promise.allSettled([supervisor.start(), call('describe')]);
    await supervisor.stop();
    expect(await waiting).toMatchObject(Array(2).fill({ reason: failsWith('RUNTIME_STOPPED') }));
    expect(states).toEqual(['starting', 'stopping', 'stopped']);
    await supervisor.start();
    expect(supervisor.status.state).toBe('running');
  });

  it('passes on why a boot was refused, and does not try again', async () => {
    const { supervisor, call, states } = supervise({ properties: { boot: 'refuse' } });
    const failure = { code: 'STORAGE_LOCKED', message: 'It is locked.', remedy: 'Wait.' };
    await expect(supervisor.start()).rejects.toMatchObject({ failure });
    await expect(call('describe')).rejects.toMatchObject({ failure });
    await supervisor.stop();
    expect(states).toEqual(['starting', 'failed', 'stopped']);
  });

  it('fails pending calls when the thread dies, and comes back without disturbing another runtime', async () => {
    const [{ supervisor, call }, other] = await Promise.all([running(), running()]);
    const outcomes = await Promise.allSettled([call('exit'), call('describe')]);
    expect(outcomes).toMatchObject(Array(2).fill({ reason: failsWith('RUNTIME_CRASHED') }));
    await call('describe');
    expect(supervisor.status).toMatchObject({ state: 'running', boot: 2, ...failsWith('RUNTIME_CRASHED') });
    expect(other.states).toEqual(['starting', 'running']);
  });

  it('stops without another boot while it waits to restart', async () => {
    const { supervisor, call, states } = await running({ backoffMs: 600_000 });
    await expect(call('exit')).rejects.toMatchObject(failsWith('RUNTIME_CRASHED'));
    await supervisor.stop();
    expect(states).toEqual(['starting', 'running', 'starting', 'stopped']);
  });

  it('leaves a framework that stopped itself stopped, until it is restarted', async () => {
    const { supervisor, call } = await running();
    await call('shutDown').catch(() => undefined);
    await expect.poll(() => supervisor.status.state).toBe('stopped');
    expect(await call('runtime.restart')).toMatchObject({ state: 'running', boot: 2 });
  });

  it('gives up on a crash loop', async () => {
    const { supervisor } = supervise({ properties: { boot: 'exit' } });
    await expect(supervisor.start()).rejects.toThrow(/keeps crashing.*code 7/);
    expect(supervisor.status.state).toBe('failed');
  });

  it('hands stray errors to the runtime, also those of its boot', async () => {
    const { call } = await running({ properties: { boot: 'stray' } });
    await call('stray');
    expect(await call('describe')).toMatchObject({ uncaught: ['rejected', 'rejected', 'thrown', 'thrown'] });
  });

  it('fails a call whose answer cannot leave the thread', async () => {
    const { call } = await running();
    await expect(call('unclonable')).rejects.toThrow(/could not be cloned/);
  });

  it('cancels a resolve while the thread is busy', async () => {
    const { call } = await running();
    const resolving = call('resolve');
    await call('runtime.cancelResolve');
    expect(await resolving).toBe('cancelled');
  });

  it('quarantines the bundle that exhausts the heap', async () => {
    const { call } = await running({ memoryMb: 32 });
    await expect(call('eat', 5)).rejects.toMatchObject(failsWith('RUNTIME_OUT_OF_MEMORY'));
    expect(await call('describe')).toMatchObject({
      quarantine: { bundleId: 5, reason: expect.stringContaining('32 MB') },
    });
  });
});

describe('the watchdog', () => {
  const watchdogMs = 500;

  it('quarantines a spinning bundle for the next boot only', async () => {
    const { call } = await running({ watchdogMs });
    await expect(call('spin', 4)).rejects.toThrow('Bundle 4 ran for 0.5 s without yielding');
    expect(await call('describe')).toMatchObject({ quarantine: { bundleId: 4 } });
    await call('runtime.restart');
    expect(await call('describe')).toMatchObject({ quarantine: undefined });
  });

  it('blames no bundle when the framework itself is stuck', async () => {
    const { call } = await running({ watchdogMs });
    await expect(call('spin', 0)).rejects.toMatchObject(failsWith('RUNTIME_STUCK'));
    expect(await call('describe')).toMatchObject({ quarantine: undefined });
  });

  it('leaves long work alone while it has a pulse', async () => {
    const { call } = await running({ watchdogMs });
    expect(await call('work', 2 * watchdogMs)).toBe('done');
  });

  it('gets through a boot in which more bundles spin than crashes are allowed', async () => {
    const { call } = await running({ watchdogMs, properties: { boot: 'spin' } });
    expect(await call('describe')).toMatchObject({ quarantine: { bundleId: 6 } });
  });

  it('ends a stop that spins', async () => {
    const { supervisor } = await running({ watchdogMs, properties: { close: 'spin' } });
    await expect(supervisor.stop()).rejects.toMatchObject(failsWith('RUNTIME_STUCK'));
    expect(supervisor.status.state).toBe('stopped');
  });

  it('does not count the time for which the machine slept', () => {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const signals = new Int32Array(Signal.COUNT).fill(1);
    const onStuck = vi.fn();
    watchPulse(signals, 10_000, onStuck);
    vi.advanceTimersByTime(1000);
    vi.setSystemTime(Date.now() + 3_600_000);
    vi.advanceTimersByTime(9000);
    expect(onStuck).not.toHaveBeenCalled();
    vi.advanceTimersByTime(1000);
    expect(onStuck).toHaveBeenCalledOnce();
  });
});
