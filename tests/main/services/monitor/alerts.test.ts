import { expect, it } from 'vitest';
import { start } from './start';

async function watching(rule, initial = { a: 0 }) {
  const rig = await start();
  const published = rig.own.publish('m', initial);
  const threshold = { name: 'rule', variable: 'm/a', ...rule };
  await rig.call('thresholds.save', { threshold });
  /** The threshold's state after each value has stood for a second. */
  async function statesFor(...values) {
    const states = [];
    for (const value of values) {
      published.values.a = value;
      await rig.seconds(1);
      states.push((await rig.call('thresholds.list'))[0].state);
    }
    return states.join(' ');
  }
  return { ...rig, ...published, threshold, statesFor };
}

it('fires once the condition has held, and resolves past the hysteresis', async () => {
  const { statesFor, call, emitted } = await watching({ condition: 'above', value: 10, forSeconds: 2, hysteresis: 3 });
  expect(await statesFor(10, 11, 11, 9, 11, 11, 12)).toBe('normal pending pending normal pending pending firing');
  expect(await statesFor(8, NaN, 11, 7, 9)).toBe('firing firing firing normal normal');
  const [alert, ...others] = await call('alerts.list');
  expect([alert.value, alert.resolvedAt - alert.raisedAt, others]).toEqual([12, 4000, []]);
  expect(emitted.filter(({ name }) => name === 'alerts.raised')).toHaveLength(1);
});

it.each([
  [{ condition: 'below', value: 0, hysteresis: 1 }, [0, -1, 0.5, 1], 'normal firing firing normal'],
  [{ condition: 'below', value: 0, forSeconds: 1 }, [-1, NaN, -1, -1], 'pending no data pending firing'],
  [{ condition: 'equals', value: 'fault' }, ['ok', 'fault', 'ok'], 'normal firing normal'],
  [{ condition: 'equals', value: 'false' }, [true, false], 'normal firing'],
  [{ condition: 'above', value: 0, paused: true }, [1], 'paused'],
])('judges %o', async (rule, values, states) => expect(await (await watching(rule)).statesFor(...values)).toBe(states));

it('misses data only once the runtime has had time to boot', async () => {
  const { statesFor, seconds } = await watching({ condition: 'absent', forSeconds: 1 }, {});
  await seconds(10);
  expect(await statesFor(1)).toBe('normal');
  await seconds(10);
  expect(await statesFor(NaN, NaN, 1)).toBe('pending firing normal');
});

it('raises one alert for a flood of spikes between two samples, and judges rates', async () => {
  const { change, values, seconds, call } = await watching({ condition: 'above', value: 10 }, { a: 0, count: 0 });
  await call('thresholds.save', {
    threshold: { name: 'fast', variable: 'm/count', rate: true, condition: 'above', value: 50 },
  });
  await seconds(1);
  for (let count = 0; count < 100; count++) change('a', count % 2 ? 0 : 99);
  for (values.count of [40, 80, 180]) await seconds(1);
  expect(await call('alerts.list')).toMatchObject([{ value: 99, resolvedAt: expect.any(Number) }, { value: 100 }]);
});

it('keeps a firing alert and its acknowledgement over a restart and an edit, but not past deletion', async () => {
  const { statesFor, call, restart, threshold } = await watching({
    condition: 'above',
    value: 1,
    severity: 'critical',
  });
  await statesFor(2);
  expect(await call('alerts.summary')).toEqual({ firing: 1, critical: 1, unacknowledged: 1 });
  expect([await call('alerts.acknowledge'), await call('alerts.acknowledge')]).toEqual([
    { acknowledged: 1 },
    { acknowledged: 0 },
  ]);
  await expect(call('thresholds.save', { threshold })).rejects.toThrow('There is a threshold "rule" already.');
  await call('thresholds.save', { threshold: { ...threshold, name: 'renamed' }, replaces: 'rule' });
  const again = await restart(5000);
  again.own.publish('m', { a: 2 });
  await again.seconds(3);
  expect(await again.call('alerts.summary')).toEqual({ firing: 1, critical: 1, unacknowledged: 0 });
  await again.call('thresholds.delete', { name: 'renamed' });
  expect(await again.call('alerts.list')).toMatchObject([{ id: 1, resolvedAt: again.clock.now() }]);
});

it('keeps a thousand alerts', async () => {
  const { call, statesFor, threshold, restart } = await watching({ condition: 'above', value: 1 });
  for (let copy = 1; copy < 100; copy++)
    await call('thresholds.save', { threshold: { ...threshold, name: `${copy}` } });
  for (let round = 0; round < 11; round++) await statesFor(2, 0);
  const alerts = await (await restart(0)).call('alerts.list');
  expect([alerts.length, alerts[0].id]).toEqual([1000, 101]);
});
