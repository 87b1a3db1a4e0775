import { describe, expect, it } from 'vitest';
import {
  IllegalArgumentException,
  MonitorListener,
  MonitorPermission,
  SecurityException,
  StatusVariable,
} from '../../../../src/api';
import { ALLOW_ALL, at, setPolicy } from '../../../support/policy';
import { start } from './start';

const TOPIC = 'org/osgi/service/monitor/MonitorEvent';
const brief = (posted) =>
  posted.splice(0).map((event) => [event['mon.statusvariable.value'], event['mon.listener.id']].filter(Boolean));

describe('variables', () => {
  it('lists in order, and reads', async () => {
    const { own } = await start();
    own.publish('z', {});
    own.publish('m', { b: 2, a: 'x' }, { getDescription: (id) => (id === 'a' ? 'The first' : null) });
    const { admin } = own;
    expect(admin.getMonitorableNames()).toEqual(['m', 'mortise.runtime', 'z']);
    expect(admin.getStatusVariableNames('m')).toEqual(['a', 'b']);
    expect([admin.getStatusVariableNames('z'), await admin.getStatusVariables('z')]).toEqual([[], []]);
    expect(admin.getRunningJobs()).toEqual([]);
    expect((await admin.getStatusVariables('m')).map((each) => each.getValue())).toEqual(['x', 2]);
    expect((await admin.getStatusVariable('m/b')).getFloat()).toBe(2);
    expect([admin.getDescription('m/a'), admin.getDescription('m/b')]).toEqual(['The first', undefined]);
  });

  it('ignores, and reports, PIDs and names that are not valid', async () => {
    const { own, reported } = await start();
    for (const pid of ['p'.repeat(33), 'a b', '', 7]) own.publish(pid, { a: 1 });
    own.publish('p'.repeat(32), { ['n'.repeat(32)]: 1, ['n'.repeat(33)]: 1 });
    expect(own.admin.getMonitorableNames()).toEqual(['mortise.runtime', 'p'.repeat(32)]);
    expect(own.admin.getStatusVariableNames('p'.repeat(32))).toEqual(['n'.repeat(32)]);
    expect(reported).toHaveLength(5);
  });

  it('follows the best ranked of one PID, and a change of PID', async () => {
    const { own } = await start();
    own.publish('m', { low: 1 });
    const { registration } = own.publish('m', { high: 1 }, {}, { 'service.ranking': 1 });
    own.publish('mortise.runtime', { fake: 1 }, {}, { 'service.ranking': 2 ** 31 - 1 });
    expect(own.admin.getStatusVariableNames('m')).toEqual(['high']);
    registration.setProperties({ 'service.pid': 'n' });
    expect(['m', 'n'].map(own.admin.getStatusVariableNames)).toEqual([['low'], ['high']]);
    expect(own.admin.getStatusVariableNames('mortise.runtime')).toContain('heap.used');
  });

  it('refuses paths that are missing, malformed or unknown', async () => {
    const { own } = await start();
    const { admin, listener } = own;
    own.publish('m', { a: 1 });
    for (const path of [undefined, null, '', 'm', 'm/', '/a', 'm/a/b', 'm/b', 'x/a', 'm/*a']) {
      await expect(admin.getStatusVariable(path)).rejects.toThrow(IllegalArgumentException);
      await expect(admin.resetStatusVariable(path)).rejects.toThrow(IllegalArgumentException);
      expect(() => admin.getDescription(path)).toThrow(IllegalArgumentException);
      expect(() => admin.switchEvents(path, false)).toThrow(IllegalArgumentException);
      expect(() => admin.startJob('i', [path], 1)).toThrow(IllegalArgumentException);
    }
    expect(() => admin.getStatusVariableNames('x')).toThrow(IllegalArgumentException);
    const named = (id) => StatusVariable.integer(id, 'CC', 1);
    for (const [pid, variable] of [
      ['x', named('a')],
      ['m', named('b')],
      [null, named('a')],
      ['m', {}],
    ])
      expect(() => listener.updated(pid, variable)).toThrow(IllegalArgumentException);
  });

  it('waits five seconds for a promised value, and contains every fault', async () => {
    const { own, seconds, call, reported, history } = await start();
    let asked = 0;
    const { values } = own.publish('m', {
      good: 1,
      later: async () => StatusVariable.integer('later', 'SI', 2),
      mute: () => new Promise(() => asked++),
      throws: () => JSON.parse('{'),
      wrong: () => StatusVariable.integer('other', 'SI', 2),
    });
    own.publish('broken', {}, { getStatusVariableNames: () => 7 });
    await seconds(6);
    expect(asked).toBeLessThanOrEqual(2);
    const rows = async () => (await call('monitor.variables')).filter(({ path }) => path.startsWith('m/'));
    expect((await rows()).map(({ value, error }) => error ?? value)).toEqual([
      1,
      2,
      'm/mute gave no answer in 5 s.',
      expect.stringMatching(/^m\/throws failed: .*JSON/),
      'm/wrong failed: getStatusVariable must give a StatusVariable with the id wrong.',
    ]);
    expect((await history('broken/any')).error).toMatch(/^broken failed: getStatusVariableNames must give an array/);
    expect((await history('m/good')).points.last).toEqual([1, 1, 1, 1, 1, 1]);
    expect(reported).toHaveLength(2);

    const answered = own.admin.getStatusVariables('m');
    Object.assign(values, { mute: 3, throws: 4, wrong: 5 });
    await seconds(7);
    expect((await answered).map((each) => each.getID())).toEqual(['good', 'later']);
    expect((await rows()).map(({ value, error }) => error ?? value)).toEqual([1, 2, 3, 4, 5]);
  });
});

describe('events', () => {
  it('posts a change under the standard topic, with its value as text', async () => {
    const { own, posted } = await start();
    expect(own.context.getServiceReferences(MonitorListener)).toHaveLength(1);
    own.publish('m', { a: 0 }).change('a', 1);
    expect(posted).toEqual([
      { topic: TOPIC, 'mon.monitorable.pid': 'm', 'mon.statusvariable.name': 'a', 'mon.statusvariable.value': '1.0' },
    ]);
  });

  it('switches them for what a pattern matches now, but not for jobs, nor past a restart', async () => {
    const { own, posted, restart } = await start();
    const { change } = own.publish('my.m', { aa: '', b: '' });
    own.admin.switchEvents('my.*/a*', false);
    for (const id of ['aa', 'b', 'ab']) change(id, id);
    expect(brief(posted)).toEqual([['b'], ['ab']]);
    own.admin.startJob('job', ['my.m/aa'], 1);
    change('aa', 'x');
    own.admin.switchEvents('*/*', true);
    change('aa', 'y');
    expect(brief(posted)).toEqual([['x', 'job'], ['y'], ['y', 'job']]);
    for (const pattern of ['*', '*.m/a', 'my.m/a*a', 'my.m/**', 'none/*'])
      expect(() => own.admin.switchEvents(pattern, false)).toThrow(IllegalArgumentException);

    own.admin.switchEvents('my.m/aa', false);
    const again = await restart(0);
    again.own.publish('my.m', { aa: '' }).change('aa', 'z');
    expect(brief(again.posted)).toEqual([['z']]);
    expect(await again.call('monitor.jobs')).toEqual([]);
  });

  it('posts one event for a reset, and only for a variable that notifies', async () => {
    const { own, posted } = await start();
    const resetStatusVariable = async (id) => {
      if (id === 'tells') change(id, 0);
      values[id] = 0;
      return id !== 'fixed';
    };
    const { values, change } = own.publish('m', { tells: 5, forgets: 5, quiet: 5, fixed: 5 }, { resetStatusVariable });
    const outcomes = [];
    for (const id in values) outcomes.push([await own.admin.resetStatusVariable(`m/${id}`), posted.splice(0).length]);
    expect(outcomes).toEqual([
      [true, 1],
      [true, 1],
      [true, 0],
      [false, 0],
    ]);
  });
});

describe('jobs', () => {
  it('samples first after one period, and stops itself after the count', async () => {
    const { own, posted, clock, seconds } = await start();
    own.publish('m', { a: 'a', quiet: 'q' });
    const job = own.admin.startScheduledJob('me', ['m/a', 'm/quiet'], 10, 2);
    expect([job.getInitiator(), job.getSchedule(), job.getReportCount(), job.isLocal()]).toEqual(['me', 10, 2, true]);
    expect(job.getStatusVariableNames()).toEqual(['m/a', 'm/quiet']);
    await clock.pass(9_999);
    expect(posted).toEqual([]);
    await clock.pass(1);
    expect(brief(posted)).toEqual([
      ['a', 'me'],
      ['q', 'me'],
    ]);
    expect(own.admin.getRunningJobs()).toEqual([job]);
    await seconds(60);
    expect([posted.length, job.isRunning(), own.admin.getRunningJobs()]).toEqual([2, false, []]);
  });

  it('goes on without end at count 0, past an absence and a sleep, until its bundle stops', async () => {
    const { own, posted, seconds, clock, call, join } = await start();
    const { registration } = own.publish('m', { a: 'a' });
    const manager = await join('manager');
    const job = manager.admin.startScheduledJob('me', ['m/a'], 1, 0);
    registration.unregister();
    await seconds(1);
    own.publish('m', { a: 'b' });
    clock.jump(60_000);
    await seconds(2);
    const samples = await call('monitor.jobSamples', { id: 1 });
    expect(samples.map(({ value, error }) => error ?? value)).toEqual([
      'There is no status variable m/a.',
      'b',
      'b',
      'b',
    ]);
    await manager.bundle.stop();
    await seconds(5);
    expect([posted.length, job.isRunning()]).toEqual([3, false]);
  });

  it('reports every nth change of each variable, with one event for all that are due', async () => {
    const { own, posted } = await start();
    const { change } = own.publish('m', { a: '', b: '' });
    const second = own.admin.startJob('second', ['m/a', 'm/b'], 2);
    own.admin.startJob('each', ['m/a'], 1);
    expect([second.getSchedule(), second.getReportCount()]).toEqual([0, 2]);
    change('a', '1');
    change('b', '2');
    change('a', '3');
    second.stop();
    change('b', '4');
    expect(brief(posted)).toEqual([['1'], ['1', 'each'], ['2'], ['3'], ['3', ['second', 'each']], ['4']]);
  });

  it('refuses what cannot be a job', async () => {
    const { own } = await start();
    own.publish('m', { a: 1, quiet: 1 });
    const paths = ['m/a'];
    for (const args of [
      ['', paths, 1],
      [null, paths, 1],
      ['i', [], 1],
      ['i', null, 1],
      ['i', paths, 0],
      ['i', ['m/quiet'], 1],
    ])
      expect(() => own.admin.startJob(...args)).toThrow(IllegalArgumentException);
    for (const numbers of [
      [0, 1],
      [-1, 1],
      [1.5, 1],
      [undefined, 1],
      [1, -1],
    ])
      expect(() => own.admin.startScheduledJob('i', paths, ...numbers)).toThrow(IllegalArgumentException);
  });

  it("shows a remote manager's job to bundles as not local", async () => {
    const { own, call, seconds, posted } = await start();
    own.publish('m', { a: 1 });
    const { id } = await call('monitor.startJob', { initiator: 'server', paths: ['m/a'], schedule: 1, count: 0 });
    expect(own.admin.getRunningJobs().map((job) => job.isLocal())).toEqual([false]);
    await seconds(2);
    expect(await call('monitor.stopJob', { id })).toMatchObject({ isLocal: false, state: 'stopped', reports: 2 });
    expect(brief(posted)).toEqual([
      ['1.0', 'server'],
      ['1.0', 'server'],
    ]);
  });
});

describe('permissions', () => {
  /** `own` may publish m/a and m/b. The manager has the given grants, and both have whatever else they need. */
  async function guarded(...grants: [string, string][]) {
    const rig = await start();
    const manager = await rig.join('manager');
    const published = rig.own.publish('m', { a: 1, b: 2, hidden: 3 }, { resetStatusVariable: () => true });
    const type = 'org.osgi.service.monitor.MonitorPermission';
    const granted = grants.map(([path, actions]) => `(${type} "${path}" "${actions}")`).join(' ');
    setPolicy(
      rig.kernel,
      `allow { ${at('own')} (${type} "m/a" "publish") (${type} "m/b" "publish") }
       allow { ${at('manager')} ${granted} }
       deny { (${type} "*/*" "*") } ${ALLOW_ALL}`,
    );
    return { ...rig, ...published, manager, ask: async (code) => manager.as(() => code(manager.admin)) };
  }

  it('hides a variable that may not be published', async () => {
    const { ask, change, posted, call } = await guarded(['*/*', '*']);
    expect(await ask((admin) => admin.getStatusVariableNames('m'))).toEqual(['a', 'b']);
    await expect(ask((admin) => admin.getStatusVariable('m/hidden'))).rejects.toThrow(IllegalArgumentException);
    await expect(ask((admin) => admin.startJob('i', ['m/hidden'], 1))).rejects.toThrow(IllegalArgumentException);
    change('hidden', 4);
    expect(posted).toEqual([]);
    expect((await call('monitor.variables')).map(({ path }) => path)).not.toContain('m/hidden');
  });

  it.each([
    ['read', (admin, path) => admin.getStatusVariable(path)],
    ['read', (admin, path) => admin.getDescription(path)],
    ['reset', (admin, path) => admin.resetStatusVariable(path)],
    ['switchevents', (admin, path) => admin.switchEvents(`${path}*`, false)],
    ['startjob', (admin, path) => admin.startJob('i', ['m/a', path], 1)],
  ])('allows and denies %s', async (action, use) => {
    const rest = ['read', 'reset', 'publish', 'startjob', 'switchevents'].filter((each) => each !== action);
    const { ask, call } = await guarded(['m/a', action], ['m/b', rest.join()]);
    await ask((admin) => use(admin, 'm/a'));
    await expect(ask((admin) => use(admin, 'm/b'))).rejects.toThrow(SecurityException);
    expect((await call('monitor.read', { path: 'mortise.runtime/denials' })).value).toBe(1);
  });

  it('holds a job to the period of startjob:n, and lists only what the caller could read or start', async () => {
    const { ask, own } = await guarded(['m/a', 'read,startjob:10']);
    await expect(ask((admin) => admin.startScheduledJob('i', ['m/a'], 9, 0))).rejects.toThrow(SecurityException);
    await expect(ask((admin) => admin.startJob('i', ['m/a'], 1))).rejects.toThrow(SecurityException);
    const job = await ask((admin) => admin.startScheduledJob('i', ['m/a'], 10, 0));
    own.admin.startScheduledJob('faster', ['m/a'], 5, 0);
    own.admin.startScheduledJob('wider', ['m/a', 'm/b'], 60, 0);
    expect(await ask((admin) => admin.getRunningJobs())).toEqual([job]);
    expect(await ask((admin) => admin.getStatusVariableNames('m'))).toEqual(['a']);
    expect(await ask((admin) => admin.getStatusVariables('m'))).toHaveLength(1);
    expect(() => new MonitorPermission('m/a', 'startjob,startjob:5')).toThrow(IllegalArgumentException);
  });

  it("takes another bundle's word for a change only with the permission, and never into the history", async () => {
    const { manager, posted, seconds, history } = await guarded(['m/a', 'publish']);
    await seconds(1);
    manager.listener.updated('m', StatusVariable.float('a', 'GAUGE', 99));
    expect(() => manager.listener.updated('m', StatusVariable.float('b', 'GAUGE', 99))).toThrow(SecurityException);
    expect([brief(posted), (await history('m/a')).points.max]).toEqual([[['99.0']], [1]]);
  });
});
